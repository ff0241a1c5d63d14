rule comparison_own_data:
    """Read a user's prices, returns or matrices."""
    input:
        raw=own_set_files,
    output:
        rcov=f"{DERIVED}/own_daily/{{name}}/rcov.parquet",
        returns=f"{DERIVED}/own_daily/{{name}}/returns.parquet",
    params:
        call="comparison.own_data:from_own_files",
        name=lambda wildcards: wildcards.name,
        assets=lambda wildcards: OWN_SETS[wildcards.name].get("assets"),
        reading=lambda wildcards: OWN_SETS[wildcards.name].get("reading", {}),
    log:
        f"{DERIVED}/logs/own_{{name}}.log",
    run:
        run_job(input, output, params, log)


rule comparison_fits:
    """Fit each model to the whole of a user's set."""
    input:
        rcov=set_matrices,
        returns=set_returns,
    output:
        summaries=f"{RESULTS}/comparison/{{set}}/fits.txt",
        estimates=f"{RESULTS}/comparison/{{set}}/estimates.csv",
    wildcard_constraints:
        set=ANY_SET,
    params:
        call="comparison.fits:fit_models",
        models=lambda wildcards: set_design(wildcards).get("models"),
    resources:
        **LONG,
    log:
        f"{LOGS}/comparison/{{set}}_fits.log",
    run:
        run_job(input, output, params, log)


rule comparison_forecasts:
    """Forecast one set with every model, out of sample, and test the losses."""
    input:
        rcov=set_matrices,
        returns=set_returns,
    output:
        saved=saved_comparisons("{set}"),
    wildcard_constraints:
        set=ANY_SET,
    params:
        call="comparison.forecasts:run_comparison",
        settings=set_design,
        title=lambda wildcards: wildcards.set.partition("own/")[2],
        seed=config["seed"],
    resources:
        **LONG,
    log:
        f"{LOGS}/comparison/{{set}}_forecasts.log",
    run:
        run_job(input, output, params, log)


rule comparison_page_tables:
    """The CSVs behind one set's page."""
    input:
        saved=saved_comparisons("{set}"),
    output:
        tables=[f"{RESULTS}/comparison/{{set}}/{name}.csv" for name in PAGE_TABLES],
    wildcard_constraints:
        set=ANY_SET,
    params:
        call="comparison.tables:write_page_tables",
    log:
        f"{LOGS}/comparison/{{set}}_tables.log",
    run:
        run_job(input, output, params, log)


rule comparison_page:
    """One set's page."""
    input:
        saved=saved_comparisons("{set}"),
        tables=rules.comparison_page_tables.output.tables,
    output:
        html=f"{RESULTS}/comparison/{{set}}/index.html",
    wildcard_constraints:
        set=ANY_SET,
    params:
        call="comparison.pages:write_page",
    log:
        f"{LOGS}/comparison/{{set}}_page.log",
    run:
        run_job(input, output, params, log)


rule comparison_list:
    """The verdicts of all the sets, or of the user's alone, with links to their pages."""
    input:
        saved=lambda wildcards: saved_comparisons(*listed_sets(wildcards)),
        pages=lambda wildcards: [f"{RESULTS}/comparison/{s}/index.html" for s in listed_sets(wildcards)],
        fits=[f"{RESULTS}/comparison/own/{name}/fits.txt" for name in OWN_SETS],
    output:
        html=f"{RESULTS}/{{folder}}/index.html",
    wildcard_constraints:
        folder="comparison|comparison/own",
    params:
        call="comparison.pages:write_list",
    log:
        f"{LOGS}/{{folder}}/list.log",
    run:
        run_job(input, output, params, log)


rule comparison_ranking:
    """One pinned set's mean losses and tests."""
    input:
        saved=saved_comparisons("{set}"),
    output:
        **table("comparison/ranking_{set}"),
    params:
        call="comparison.tables:write_ranking",
    log:
        f"{LOGS}/comparison/ranking_{{set}}.log",
    run:
        run_job(input, output, params, log)


rule comparison_overview:
    """QLIKE at every horizon, on the pinned sets of matrices or on those of daily returns."""
    input:
        saved=lambda wildcards: saved_comparisons(*OVERVIEWS[wildcards.item]),
    output:
        **table("comparison/{item}"),
    wildcard_constraints:
        item=one_of(OVERVIEWS),
    params:
        call="comparison.tables:write_overview",
        names=lambda wildcards: {s: catalog.COMPARED_SETS[s] for s in OVERVIEWS[wildcards.item]},
    log:
        f"{LOGS}/comparison/{{item}}.log",
    run:
        run_job(input, output, params, log)


rule comparison_losses_figure:
    """One pinned set's cumulative losses."""
    input:
        saved=saved_comparisons("{set}"),
    output:
        **figure("comparison/losses_{set}"),
    params:
        call="comparison.pages:draw_losses",
    log:
        f"{LOGS}/comparison/losses_{{set}}.log",
    run:
        run_job(input, output, params, log)
