$schema: "https://json-schema.org/draft/2020-12/schema"
type: object
additionalProperties: false
properties:
  seed: { type: integer, minimum: 0 }
  data:
    type: object
    additionalProperties: false
    properties:
      mirrors: &strings { type: array, items: { type: string } }
      offline: { type: boolean }
      timeout: { type: number, exclusiveMinimum: 0 }
      retries: { type: integer, minimum: 0 }
  realized:
    type: object
    propertyNames: { enum: [us_15min_3, b3_5min_10, binance_1h_30, lean_ticks] }
    additionalProperties: &realized_keywords
      type: object
      additionalProperties: false
      properties:
        estimator:
          enum: [rcov, subsampled, bipower, semi, threshold, two-scale, preaveraged, hayashi-yoshida, kernel, composite-kernel, tarvm]
        every: { type: string }
        sync: { enum: [grid, refresh, pairwise] }
        session: { type: string }
        exchange: { type: string }
        tz: { type: string }
        input_tz: { type: string }
        half_days: { type: boolean }
        overnight: { type: boolean }
        assets: *strings
        clean: { type: boolean }
        ties: { enum: [median, keep] }
        venue: { type: string }
        conditions: { type: string }
        opens: { type: boolean }
        project: { type: boolean }
        subgrids: { type: integer, minimum: 1 }
        threshold: { type: number, minimum: 0 }
        part: { enum: [negative, positive, mixed] }
        cutoff: { type: number, exclusiveMinimum: 0 }
        theta: { type: number, exclusiveMinimum: 0 }
        bandwidth: { type: integer, minimum: 0 }
        jitter: { type: integer, minimum: 1 }
        date_order: { enum: [dmy, mdy] }
        decimal: { enum: [".", ","] }
        bar_stamp: { enum: [start, end] }
  monte_carlo: &monte_carlo
    type: object
    propertyNames:
      enum:
        - realized.estimators_experiment
        - matrix_f.estimators_experiment
        - matrix_f.tests_experiment
        - matrix_f.tripled_lag_experiment
        - matrix_f.power_designs_experiment
        - matrix_f.power_bound_experiment
        - matrix_f.other_degrees_experiment
        - vector_har.estimates_experiment
        - vector_har.rate_experiment
        - exp_har.cusum_experiment
        - exp_har.cusumsq_experiment
        - exp_har.rates_experiment
        - exp_har.efficiency_experiment
        - exp_har.valid_tests_experiment
        - multiplicative.steps_experiment
        - multiplicative.bands_experiment
        - multiplicative.size_experiment
        - multiplicative.power_experiment
        - inference.bekk_experiment
        - inference.diagonal_experiment
        - inference.constancy_experiment
        - inference.multiplicative_experiment
        - inference.bands_experiment
        - inference.dcc_experiment
        - inference.matrix_f_experiment
        - inference.har_experiment
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        replications: { type: integer, minimum: 2 }
        chunk: &count { type: integer, minimum: 1 }
  multiplicative: &multiplicative
    type: object
    additionalProperties: false
    properties:
      bootstrap_draws: { type: integer, minimum: 19 }
  matrix_f: &matrix_f
    type: object
    additionalProperties: false
    properties:
      windows:
        type: object
        additionalProperties: false
        properties: { application1: *count, application2: *count }
      most_origins: { type: [integer, "null"], minimum: 30 }
      application1:
        type: object
        additionalProperties: false
        properties:
          file: { type: [string, "null"] }
          reading:
            type: object
            additionalProperties: false
            properties:
              layout: { enum: [upper, lower, full] }
              date_order: { enum: [dmy, mdy, ymd] }
              decimal: { enum: [".", ","] }
      tarvm:
        type: object
        propertyNames: { enum: [stocks, coins] }
        additionalProperties:
          type: object
          additionalProperties: false
          properties:
            every: { type: string }
            subgrids: *count
            threshold: { type: number, minimum: 0 }
            project: { type: boolean }
      taq:
        type: object
        additionalProperties: false
        properties:
          application1: *strings
          files: *strings
          cleaning:
            allOf: [*realized_keywords, { propertyNames: { enum: [ties, venue, conditions, clean] } }]
          tickers:
            type: object
            propertyNames: { enum: [financial, industrial, health_care, consumer_discretionary] }
            additionalProperties: *strings
          simulated_days: *count
  comparison: &comparison
    type: object
    additionalProperties: false
    properties:
      <<: &design
        models:
          type: array
          minItems: 1
          items: &model { type: string }  # the names are checked against the registry of models
        window: *count
        expanding: { type: boolean }
        refit: *count
        horizons: { type: array, minItems: 1, items: *count }
        level: { type: number, exclusiveMinimum: 0, exclusiveMaximum: 1 }
      last_days: *count
      sets:
        type: object
        propertyNames:
          enum: [nss_dow10, b3_5min_10, binance_1h_30, dow_daily, stocks_112, late_listings, jb_stocks, jb_factors]
        additionalProperties:
          type: object
          additionalProperties: false
          properties:
            <<: *design
      backtest:
        type: object
        additionalProperties: false
        properties:
          model: *model
          level: { type: number, exclusiveMinimum: 0.5, exclusiveMaximum: 1 }
          window: *count
          last_days: *count
      benchmark:
        type: object
        additionalProperties: false
        properties:
          models: { type: array, minItems: 1, items: *model }
          refit: *count
          quarters: { type: integer, minimum: 10 }
      own:
        type: object
        propertyNames: { type: string, pattern: "^\\w[\\w-]*$" }
        additionalProperties:
          type: object
          additionalProperties: false
          required: [files]
          properties:
            <<: *design
            files: { type: array, minItems: 1, items: { type: string } }
            assets: *strings
            realized: *realized_keywords
            reading:
              type: object
              additionalProperties: false
              properties:
                kind: { enum: [prices, returns, rcov, ticks, bars] }
                column: { type: string }
                column_map: { type: object, additionalProperties: { type: [string, array] } }
                repair: { type: boolean }
                missing: { enum: [error, drop, keep] }
                scale: { type: number, exclusiveMinimum: 0 }
                layout: { enum: [upper, lower, full] }
                date_order: { enum: [dmy, mdy, ymd] }
                decimal: { enum: [".", ","] }
                start: { type: string }
                end: { type: string }
  quick: { type: boolean }
  quick_settings:
    type: object
    additionalProperties: false
    properties:
      monte_carlo: *monte_carlo
      matrix_f: *matrix_f
      multiplicative: *multiplicative
      comparison: *comparison
