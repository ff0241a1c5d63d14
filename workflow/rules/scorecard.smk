PUBLISHED = {
    f"{study}/{path.stem.partition('_')[2]}": str(path)
    for study, paper in catalog.PAPERS.items()
    for path in sorted((PROJECT / "data/published").glob(f"{paper}_*.csv"))
}


rule scorecard:
    """Set each printed number beside ours."""
    input:
        published=list(PUBLISHED.values()),
        ours=[f"{RESULTS}/{item}.csv" for item in PUBLISHED],
    output:
        card=f"{RESULTS}/scorecard.csv",
    params:
        call=call("scorecard:write_scorecard"),
        names=list(PUBLISHED),
    log:
        f"{LOGS}/scorecard.log",
    run:
        run_job(input, output, params, log)


rule paper:
    """Fill the report's template from the results."""
    input:
        templates=[str(PROJECT / f"paper/{name}.md.j2") for name in ("report", *catalog.PAPERS)],
        card=rules.scorecard.output.card,
        tables=[f"{RESULTS}/{s}/{item}.csv" for s in catalog.PAPERS for item in catalog.TABLES[s]],
        figures=[f"{RESULTS}/{s}/{item}.png" for s in catalog.PAPERS for item in catalog.FIGURES[s]],
    output:
        report=f"{RESULTS}/report.md",
    params:
        call=call("report:write_report"),
        quick=QUICK,
    log:
        f"{LOGS}/report.log",
    run:
        run_job(input, output, params, log)
