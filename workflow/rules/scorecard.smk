PUBLISHED = {
    f"{study}/{path.stem.partition('_')[2]}": str(path)
    for study, paper in catalog.PAPERS.items()
    for path in sorted((PROJECT / "data/published").glob(f"{paper}_*.csv"))
}


rule scorecard:
    """Set each published number beside ours."""
    input:
        published=list(PUBLISHED.values()),
        ours=[f"{RESULTS}/{item}.csv" for item in PUBLISHED],
    output:
        card=f"{RESULTS}/scorecard.csv",
        tables=f"{RESULTS}/scorecard_tables.csv",
    params:
        call="exhibits.scorecard:write_scorecard",
        names=list(PUBLISHED),
    log:
        f"{LOGS}/scorecard.log",
    run:
        run_job(input, output, params, log)


rule scorecard_figure:
    """Draw every paper's verdicts, table by table."""
    input:
        card=rules.scorecard.output.card,
        tables=rules.scorecard.output.tables,
    output:
        **figure("scorecard"),
    params:
        call="exhibits.scorecard_figure:draw_scorecard",
        papers=catalog.CITATIONS,
    log:
        f"{LOGS}/scorecard_figure.log",
    run:
        run_job(input, output, params, log)
