rule paper:
    """Fill the report's templates from the results, and set it as PDF, HTML and Markdown."""
    input:
        templates=[
            str(path)
            for pattern in ("*.j2", "labels.yaml", "report.typ", "report.html")
            for path in sorted((PROJECT / "paper").glob(pattern))
        ],
        card=rules.scorecard.output.card,
        card_tables=rules.scorecard.output.tables,
        overview=list(figure("scorecard").values()),
        published=list(PUBLISHED.values()),
        tables=[
            *(p for s in CHAPTERS for item in catalog.TABLES[s] for p in table(f"{s}/{item}").values()),
            *(f"{RESULTS}/{study}/text.csv" for study in catalog.PAPERS),
        ],
        figures=[
            path
            for study, items in catalog.FIGURES.items()
            for item in items
            for path in figure(f"{study}/{item}").values()
        ],
        sources=str(PROJECT / "data/sources.yaml"),
        data=[
            *(f"{DERIVED}/rcov/{name}.parquet" for name in REPORTED_MATRICES),
            *(f"{DERIVED}/daily/{name}.parquet" for name in catalog.DAILY_SETS),
            *(f"{DERIVED}/panels/{name}.parquet" for name in catalog.PANELS),
        ],
    output:
        report=f"{RESULTS}/report.md",
        html=f"{RESULTS}/report.html",
        pdf=f"{RESULTS}/report.pdf",
    params:
        call="report.build:write_report",
        studies=CHAPTERS,
        names=list(PUBLISHED),
        quick=QUICK,
    resources:
        **LONG,
    log:
        f"{LOGS}/report.log",
    run:
        run_job(input, output, params, log)


rule notebook:
    """Run a study's notebook, and keep its outputs."""
    input:
        source=notebook_source,
        data=notebook_data,
    output:
        notebook=f"{RESULTS}/notebooks/{{study}}.ipynb",
    wildcard_constraints:
        study=one_of(catalog.NOTEBOOKS),
    params:
        call="notebooks.execution:execute",
    log:
        f"{LOGS}/notebooks/{{study}}.log",
    run:
        run_job(input, output, params, log)


rule notebook_trades:
    """Put the real trades in one file, for the notebook on realized covariances."""
    input:
        raw=lambda wildcards: raw_files("lean_ticks"),
    output:
        trades=f"{DERIVED}/trades/lean_ticks.parquet",
    params:
        call="notebooks.trades:write_trades",
        source=lambda wildcards: source_facts("lean_ticks"),
        seed=lambda wildcards: stand_in_seed("lean_ticks"),
    log:
        f"{DERIVED}/logs/trades_lean_ticks.log",
    run:
        run_job(input, output, params, log)
