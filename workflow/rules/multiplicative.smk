# Each job here writes a group of tables or figures, since starting a job takes longer than any one.
SUFFIXES = {"paper": "", "later": "_later"}


rule multiplicative_periods:
    """Fit Table 1's model to each period of the S&P 500."""
    input:
        prices=DERIVED + "/daily/sp500_1950_2018.parquet",
    output:
        fits=WORK + "/multiplicative/periods.json",
    params:
        call=call("multiplicative.periods:fit_periods"),
    log:
        LOGS + "/multiplicative/periods.log",
    script:
        "../scripts/call.py"


rule multiplicative_table1:
    """Table 1, with both readings of its periods."""
    input:
        fits=rules.multiplicative_periods.output.fits,
    output:
        **several(table, "multiplicative", ["table1", "table1_blocks"]),
    params:
        call=call("multiplicative.period_tables:write_tables"),
    log:
        LOGS + "/multiplicative/table1.log",
    script:
        "../scripts/call.py"


rule multiplicative_application:
    """Fit both models to the Dow Jones and the NASDAQ, in the paper's years or the later ones."""
    input:
        prices=[f"{DERIVED}/daily/{name}.parquet" for name in ("djia", "nasdaq")],
    output:
        fits=WORK + "/multiplicative/{period}/fits.json",
        daily=WORK + "/multiplicative/{period}/daily.parquet",
    wildcard_constraints:
        period=one_of(SUFFIXES),
    params:
        call=call("multiplicative.application:run"),
        period="{period}",
        draws=config["multiplicative"]["bootstrap_draws"],
        seed=config["seed"],
    log:
        LOGS + "/multiplicative/{period}/application.log",
    script:
        "../scripts/call.py"


for period, suffix in SUFFIXES.items():

    rule:
        name:
            f"multiplicative_tables_{period}"
        input:
            fits=f"{WORK}/multiplicative/{period}/fits.json",
        output:
            **several(table, "multiplicative", [name + suffix for name in catalog.INDEX_TABLES]),
        params:
            call=call("multiplicative.application_tables:write_tables"),
        log:
            f"{LOGS}/multiplicative/{period}/tables.log",
        script:
            "../scripts/call.py"

    rule:
        name:
            f"multiplicative_figures_{period}"
        input:
            daily=f"{WORK}/multiplicative/{period}/daily.parquet",
        output:
            **several(figure, "multiplicative", [f"figure{k}{suffix}" for k in catalog.INDEX_FIGURES[period]]),
        params:
            call=call("multiplicative.figures:draw"),
            numbers=list(catalog.INDEX_FIGURES[period]),
        log:
            f"{LOGS}/multiplicative/{period}/figures.log",
        script:
            "../scripts/call.py"


rule multiplicative_text:
    """The numbers in the paper's prose."""
    input:
        fits=WORK + "/multiplicative/paper/fits.json",
    output:
        csv=RESULTS + "/multiplicative/text.csv",
    params:
        call=call("multiplicative.text:write_text_numbers"),
    log:
        LOGS + "/multiplicative/text.log",
    script:
        "../scripts/call.py"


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
        call=call("multiplicative.simulation_tables:write_tables"),
    log:
        LOGS + "/multiplicative/simulations.log",
    script:
        "../scripts/call.py"
