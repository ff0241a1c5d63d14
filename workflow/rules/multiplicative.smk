SUFFIXES = {"paper": "", "later": "_later"}


rule multiplicative_periods:
    """Fit Table 1's model to each period of the S&P 500."""
    input:
        prices=f"{DERIVED}/daily/sp500_1950_2018.parquet",
    output:
        fits=f"{WORK}/multiplicative/periods.json",
    params:
        call="multiplicative.periods:fit_periods",
    log:
        f"{LOGS}/multiplicative/periods.log",
    run:
        run_job(input, output, params, log)


rule multiplicative_table1:
    """Table 1, with both readings of its periods."""
    input:
        fits=rules.multiplicative_periods.output.fits,
    output:
        **several(table, "multiplicative", ["table1", "table1_blocks"]),
    params:
        call="multiplicative.period_tables:write_tables",
    log:
        f"{LOGS}/multiplicative/table1.log",
    run:
        run_job(input, output, params, log)


rule multiplicative_application:
    """Fit both models to the Dow Jones and the NASDAQ, in the paper's years or the later ones."""
    input:
        prices=[f"{DERIVED}/daily/{name}.parquet" for name in ("djia", "nasdaq")],
    output:
        fits=f"{WORK}/multiplicative/{{period}}/fits.json",
        daily=f"{WORK}/multiplicative/{{period}}/daily.parquet",
    wildcard_constraints:
        period=one_of(SUFFIXES),
    params:
        call="multiplicative.application:run",
        period="{period}",
        draws=config["multiplicative"]["bootstrap_draws"],
        seed=config["seed"],
    resources:
        **LONG,
    log:
        f"{LOGS}/multiplicative/{{period}}/application.log",
    run:
        run_job(input, output, params, log)


for period, suffix in SUFFIXES.items():

    rule:
        name:
            f"multiplicative_tables_{period}"
        input:
            fits=f"{WORK}/multiplicative/{period}/fits.json",
        output:
            **several(table, "multiplicative", [name + suffix for name in catalog.INDEX_TABLES]),
        params:
            call="multiplicative.application_tables:write_tables",
        log:
            f"{LOGS}/multiplicative/{period}/tables.log",
        run:
            run_job(input, output, params, log)

    rule:
        name:
            f"multiplicative_figures_{period}"
        input:
            daily=f"{WORK}/multiplicative/{period}/daily.parquet",
        output:
            **figure(f"multiplicative/figure{{number}}{suffix}"),
        wildcard_constraints:
            number=one_of(map(str, catalog.INDEX_FIGURES[period])),
        params:
            call="multiplicative.figures:draw",
            number=figure_number,
        log:
            f"{LOGS}/multiplicative/{period}/figure{{number}}.log",
        run:
            run_job(input, output, params, log)


rule multiplicative_unshown_figures:
    """What the paper describes and does not show."""
    input:
        daily=f"{WORK}/multiplicative/paper/daily.parquet",
    output:
        **figure("multiplicative/{name}"),
    wildcard_constraints:
        name="cumulants|eigenvalues",
    params:
        call="multiplicative.figures:draw_unshown",
        name="{name}",
    log:
        f"{LOGS}/multiplicative/paper/{{name}}.log",
    run:
        run_job(input, output, params, log)


rule multiplicative_placebos:
    """Fit both models to samples whose long-run covariance is constant."""
    input:
        daily=f"{WORK}/multiplicative/{{period}}/daily.parquet",
    output:
        persistences=f"{WORK}/multiplicative/{{period}}/placebo.parquet",
    wildcard_constraints:
        period=one_of(SUFFIXES),
    params:
        call="multiplicative.placebo:run",
        period="{period}",
        draws=config["multiplicative"]["bootstrap_draws"],
        seed=config["seed"],
    resources:
        **LONG,
    log:
        f"{LOGS}/multiplicative/{{period}}/placebo.log",
    run:
        run_job(input, output, params, log)


rule multiplicative_placebo_table:
    """The fall in persistence, against the placebos'."""
    input:
        persistences=[f"{WORK}/multiplicative/{period}/placebo.parquet" for period in SUFFIXES],
    output:
        **table("multiplicative/placebo"),
    params:
        call="multiplicative.placebo_table:write_table",
    log:
        f"{LOGS}/multiplicative/placebo.log",
    run:
        run_job(input, output, params, log)


rule multiplicative_placebo_figure:
    """The same, as histograms."""
    input:
        persistences=rules.multiplicative_placebo_table.input.persistences,
    output:
        **figure("multiplicative/placebo_falls"),
    params:
        call="multiplicative.placebo_figure:draw",
    log:
        f"{LOGS}/multiplicative/placebo_falls.log",
    run:
        run_job(input, output, params, log)


rule multiplicative_text:
    """The numbers in the paper's prose."""
    input:
        fits=f"{WORK}/multiplicative/paper/fits.json",
    output:
        csv=f"{RESULTS}/multiplicative/text.csv",
    params:
        call="multiplicative.text:write_text_numbers",
    log:
        f"{LOGS}/multiplicative/text.log",
    run:
        run_job(input, output, params, log)


rule multiplicative_simulations:
    """Each step's error, the bands' coverage, and the tests' size and power."""
    input:
        **{
            f"{name}_draws": chunks(f"multiplicative.{name}_experiment")
            for name in ("steps", "bands", "size", "power")
        },
    output:
        **several(table, "multiplicative", catalog.SIMULATED_TABLES),
    params:
        call="multiplicative.simulation_tables:write_tables",
    log:
        f"{LOGS}/multiplicative/simulations.log",
    run:
        run_job(input, output, params, log)
