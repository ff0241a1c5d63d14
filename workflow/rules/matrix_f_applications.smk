rule matrix_f_application1_data:
    """Take the user's kernels, or the paper's own if they check out, or else the nearest."""
    input:
        raw=application1_files,
        other=OWN_KERNELS[0] if OWN_KERNELS else GROUPS["nss_dow10"][0],
    output:
        rcov=GROUPS["application1"][0],
    params:
        call="matrix_f.application_data:choose_data",
        source=application1_source,
        reading=SETTINGS["application1"]["reading"] if NAMED_FILE else None,
        own=bool(OWN_KERNELS),
    log:
        f"{DERIVED}/logs/application1.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_coins_data:
    """TARVM matrices of the coins, left singular."""
    input:
        raw=lambda wildcards: raw_files("binance_1h_30"),
    output:
        rcov=GROUPS["coins"][0],
    params:
        call="data.matrices:from_intraday",
        source=lambda wildcards: source_facts("binance_1h_30"),
        settings={"estimator": "tarvm", "opens": False, "project": False, **SETTINGS["tarvm"]["coins"]},
        seed=lambda wildcards: stand_in_seed("binance_1h_30"),
    log:
        f"{DERIVED}/logs/coins.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_sector_data:
    """TARVM matrices of the four sectors, from the user's TAQ files or a simulated market."""
    input:
        own=sector_matrices,
    output:
        sectors=[GROUPS[name][0] for name in SECTORS],
        pooled=f"{WORK}/matrix_f/pooled.json",
    params:
        call="matrix_f.sector_data:build_sectors",
        tickers=SETTINGS["taq"]["tickers"],
        simulated_days=SETTINGS["taq"]["simulated_days"],
        settings=TARVM_STOCKS,
        seed=config["seed"],
    resources:
        **LONG,
    log:
        f"{LOGS}/matrix_f/sector_data.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_fit:
    """Fit the CBF and CAW models to one group's whole sample."""
    input:
        rcov=matrices,
    output:
        fits=fits("{group}")[0],
    params:
        call="matrix_f.fits:fit_models",
        choices=lambda wildcards: GROUPS[wildcards.group][1],
    resources:
        **LONG,
    log:
        f"{LOGS}/matrix_f/fit_{{group}}.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_roll:
    """Refit five models daily to one group, and keep their forecast errors."""
    input:
        rcov=matrices,
        fits=fits("{group}")[0],
    output:
        losses=losses("{group}")[0],
    params:
        call="matrix_f.forecasts:roll",
        window=window,
        most_origins=SETTINGS["most_origins"],
    resources:
        **LONG,
    log:
        f"{LOGS}/matrix_f/roll_{{group}}.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_fits_table:
    """Estimates of CBF(1,1) and CBF-HAR on a set of three stocks."""
    input:
        fits=fits("{group}"),
    output:
        **table("matrix_f/fits_{group}"),
    params:
        call="matrix_f.fit_tables:write_estimates",
        groups={},
    log:
        f"{LOGS}/matrix_f/fits_{{group}}.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_fitted_figure:
    """Those stocks' realized and fitted volatilities and correlations."""
    input:
        rcov=matrices,
        fits=fits("{group}")[0],
    output:
        **figure("matrix_f/fitted_{group}"),
    params:
        call="matrix_f.figures:draw_fitted",
    log:
        f"{LOGS}/matrix_f/fitted_{{group}}.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_figure2:
    """Application 1: the series."""
    input:
        rcov=GROUPS["application1"][0],
    output:
        **figure("matrix_f/figure2"),
    params:
        call="matrix_f.figures:draw_entries",
    log:
        f"{LOGS}/matrix_f/figure2.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_figure3:
    """Application 1: their autocorrelations."""
    input:
        rcov=GROUPS["application1"][0],
    output:
        **figure("matrix_f/figure3"),
    params:
        call="matrix_f.figures:draw_autocorrelations",
    log:
        f"{LOGS}/matrix_f/figure3.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_orders:
    """Application 1: the choice of order."""
    input:
        fits=fits("application1")[0],
    output:
        **table("matrix_f/orders"),
    params:
        call="matrix_f.fit_tables:write_orders",
    log:
        f"{LOGS}/matrix_f/orders.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_table3:
    """Application 1: estimates."""
    input:
        fits=fits("application1"),
    output:
        **table("matrix_f/table3"),
    params:
        call="matrix_f.fit_tables:write_estimates",
        groups={},
    log:
        f"{LOGS}/matrix_f/table3.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_table4:
    """Application 1: inner-product tests."""
    input:
        fits=fits("application1")[0],
    output:
        **table("matrix_f/table4"),
    params:
        call="matrix_f.fit_tables:write_table4",
    log:
        f"{LOGS}/matrix_f/table4.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_table5:
    """Application 1: forecast errors."""
    input:
        losses=losses("application1"),
    output:
        **table("matrix_f/table5"),
    params:
        call="matrix_f.forecast_tables:write_errors",
        groups={},
    log:
        f"{LOGS}/matrix_f/table5.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_figure4:
    """Application 2: eigenvalue ratios by sector."""
    input:
        fits=fits(*SECTORS),
    output:
        **figure("matrix_f/figure4"),
    params:
        call="matrix_f.figures:draw_ratios",
        titles=list(SECTOR_TITLES.values()),
    log:
        f"{LOGS}/matrix_f/figure4.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_figure5:
    """Application 2: eigenvalue ratios of all sectors together."""
    input:
        fits=[rules.matrix_f_sector_data.output.pooled],
    output:
        **figure("matrix_f/figure5"),
    params:
        call="matrix_f.figures:draw_ratios",
        titles=["All four sectors"],
    log:
        f"{LOGS}/matrix_f/figure5.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_table6:
    """Application 2: estimates."""
    input:
        fits=fits(*SECTORS),
    output:
        **table("matrix_f/table6"),
    params:
        call="matrix_f.fit_tables:write_estimates",
        groups=SECTOR_TITLES,
    log:
        f"{LOGS}/matrix_f/table6.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_table7:
    """Application 2: forecast errors."""
    input:
        losses=losses(*SECTORS),
    output:
        **table("matrix_f/table7"),
    params:
        call="matrix_f.forecast_tables:write_errors",
        groups=SECTOR_TITLES,
    log:
        f"{LOGS}/matrix_f/table7.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_figure4_coins:
    """Application 2 on the coins: eigenvalue ratios."""
    input:
        fits=fits("coins"),
    output:
        **figure("matrix_f/figure4_coins"),
    params:
        call="matrix_f.figures:draw_ratios",
        titles=["Coins"],
    log:
        f"{LOGS}/matrix_f/figure4_coins.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_table6_coins:
    """Application 2 on the coins: estimates."""
    input:
        fits=fits("coins"),
    output:
        **table("matrix_f/table6_coins"),
    params:
        call="matrix_f.fit_tables:write_estimates",
        groups={"coins": "Coins"},
    log:
        f"{LOGS}/matrix_f/table6_coins.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_table7_coins:
    """Application 2 on the coins: forecast errors."""
    input:
        losses=losses("coins"),
    output:
        **table("matrix_f/table7_coins"),
    params:
        call="matrix_f.forecast_tables:write_errors",
        groups={"coins": "Coins"},
    log:
        f"{LOGS}/matrix_f/table7_coins.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_conclusions:
    """Whether CBF beats CAW, and HAR dynamics beat BEKK ones, on each group."""
    input:
        fits=fits(*COMPARED),
        losses=losses(*COMPARED),
    output:
        **table("matrix_f/conclusions"),
    params:
        call="matrix_f.forecast_tables:write_conclusions",
        titles=list(COMPARED.values()),
    log:
        f"{LOGS}/matrix_f/conclusions.log",
    run:
        run_job(input, output, params, log)


rule matrix_f_text:
    """Our counterparts of the numbers in the paper's prose."""
    input:
        table4=rules.matrix_f_table4.output.csv,
        table5=rules.matrix_f_table5.output.csv,
        fits=fits("application1")[0],
        losses=losses("application1")[0],
        sector_fits=fits(*SECTORS),
        sector_losses=losses("financial")[0],
        pooled=rules.matrix_f_sector_data.output.pooled,
    output:
        csv=f"{RESULTS}/matrix_f/text.csv",
    params:
        call="matrix_f.text:write_text_numbers",
    log:
        f"{LOGS}/matrix_f/text.log",
    run:
        run_job(input, output, params, log)
