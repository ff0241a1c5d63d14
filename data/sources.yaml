# The pins: where each data set comes from, whom to credit, and what its files must hash to.
# `folder` is its place under data/raw/ and under a mirror. `check` holds entries of the mean
# matrix and of the first day's, in squared percent, worked out apart from covdyn. For crk_dow30
# they are the means that the matrix-F paper prints, and serve to recognise its data.

us_15min_3:
  title: AAPL, NFLX and TSLA, 15-minute bars
  credit: Shay Ronen, TheSnowGuru/Stocks-Futures-Financial-Time-series-Tick-Bar-Data
  licence: MIT
  folder: intraday/us_15min_3
  assets: [AAPL, NFLX, TSLA]
  days: 1658
  first_day: '2017-02-01'
  last_day: '2023-09-08'
  check:
    mean:
      AAPL AAPL: 2.13290109
      NFLX AAPL: 1.53888414
      NFLX NFLX: 4.49437653
      TSLA AAPL: 1.95859112
      TSLA NFLX: 2.52810026
      TSLA TSLA: 8.31507916
    first:
      AAPL AAPL: 2.18666907
      NFLX AAPL: -0.0630331411
      NFLX NFLX: 1.79474291
      TSLA AAPL: -0.2722718
      TSLA NFLX: 0.36192993
      TSLA TSLA: 2.01358888
  files:
    AAPLUSUSD_M15.csv:
      url: https://raw.githubusercontent.com/TheSnowGuru/Stocks-Futures-Financial-Time-series-Tick-Bar-Data/5fa48d39fd20858d6591db25e6eeee5de45ce6fd/stock/aapl/AAPLUSUSD_M15.csv
      bytes: 2362140
      sha256: e6030950d7e17f3b05ebd91ba683ac32d4d7c7685b5cc9f3b6fb59222234e8ce
      asset: AAPL
    NFLXUSUSD_M15.csv:
      url: https://raw.githubusercontent.com/TheSnowGuru/Stocks-Futures-Financial-Time-series-Tick-Bar-Data/5fa48d39fd20858d6591db25e6eeee5de45ce6fd/stock/nflx/NFLXUSUSD_M15.csv
      bytes: 2361718
      sha256: e05aaeed9f411491b41793ddb2ab84d46483e16cdf869ed2ecf5f10291713624
      asset: NFLX
    TSLAUSUSD_M15.csv:
      url: https://raw.githubusercontent.com/TheSnowGuru/Stocks-Futures-Financial-Time-series-Tick-Bar-Data/5fa48d39fd20858d6591db25e6eeee5de45ce6fd/stock/tsla/TSLAUSUSD_M15.csv
      bytes: 2389952
      sha256: bb00c2f7e62c3f9cfd8dadc0afee00542be336ed63a048695ff2fa5301be7b65
      asset: TSLA

b3_5min_10:
  title: Ten Brazilian stocks, 5-minute bars
  credit: Rafael Ricco (R package realvol), from AE Broadcast
  licence: none stated
  folder: intraday/b3_5min_10
  assets: [ABEV3, B3SA3, BBDC4, GNDI3, ITUB4, JBSS3, MGLU3, PETR4, SUZB3, VALE3]
  days: 624
  first_day: '2018-07-02'
  last_day: '2021-01-08'
  check:
    mean:
      ABEV3 ABEV3: 4.31839247
      B3SA3 B3SA3: 5.84414862
      BBDC4 BBDC4: 4.54716821
      GNDI3 GNDI3: 10.0153648
      ITUB4 ITUB4: 4.1563152
      JBSS3 JBSS3: 8.35510519
      MGLU3 MGLU3: 7.9680511
      PETR4 PETR4: 5.05402614
      SUZB3 SUZB3: 7.37542817
      VALE3 VALE3: 3.96004263
      BBDC4 ITUB4: 3.26048606
      PETR4 VALE3: 1.83232873
    first:
      PETR4 PETR4: 3.56359375
  files:
    ABEV3.csv:
      url: https://raw.githubusercontent.com/rricco/realvol/fc8e9da769a7cc13e518c1f78e334cac60a8b0c8/data-raw/ABEV3.csv
      bytes: 2625890
      sha256: 3d90b43c58baf142065b710a0e2a23ea8282de265a22ff0c861628d76fdcb1ce
      asset: ABEV3
    B3SA3.csv:
      url: https://raw.githubusercontent.com/rricco/realvol/fc8e9da769a7cc13e518c1f78e334cac60a8b0c8/data-raw/B3SA3.csv
      bytes: 2687620
      sha256: 6cd7c5104d0c8fbddd21b1f946a5d24bcadae00edc72b71a0ecd47e286c1627d
      asset: B3SA3
    BBDC4.csv:
      url: https://raw.githubusercontent.com/rricco/realvol/fc8e9da769a7cc13e518c1f78e334cac60a8b0c8/data-raw/BBDC4.csv
      bytes: 2263002
      sha256: 34a055977629c205d00145b750983672e18dc7cec56dd458de21fb91a104c5d2
      asset: BBDC4
    GNDI3.csv:
      url: https://raw.githubusercontent.com/rricco/realvol/fc8e9da769a7cc13e518c1f78e334cac60a8b0c8/data-raw/GNDI3.csv
      bytes: 2321660
      sha256: c52f3ea53252c2231bf6191dfa677ab750cd38400eee90d57548e37a5323b989
      asset: GNDI3
    ITUB4.csv:
      url: https://raw.githubusercontent.com/rricco/realvol/fc8e9da769a7cc13e518c1f78e334cac60a8b0c8/data-raw/ITUB4.csv
      bytes: 2635949
      sha256: 033f6e53e2a96c69ef18d68cc23e9ee15aca352094768552906aa8277f2c0e78
      asset: ITUB4
    JBSS3.csv:
      url: https://raw.githubusercontent.com/rricco/realvol/fc8e9da769a7cc13e518c1f78e334cac60a8b0c8/data-raw/JBSS3.csv
      bytes: 2207267
      sha256: 44bebbb52870ee337e3226d15fb9512d39aa61c42801c8d455f44e6db8892cd2
      asset: JBSS3
    MGLU3.csv:
      url: https://raw.githubusercontent.com/rricco/realvol/fc8e9da769a7cc13e518c1f78e334cac60a8b0c8/data-raw/MGLU3.csv
      bytes: 2499064
      sha256: a29efa05ae684cd6019f052257c31bc73a8d721ce1e5c32d1d072515a242e85d
      asset: MGLU3
    PETR4.csv:
      url: https://raw.githubusercontent.com/rricco/realvol/fc8e9da769a7cc13e518c1f78e334cac60a8b0c8/data-raw/PETR4.csv
      bytes: 2621515
      sha256: 7644f07795ccd20af76d8b1c956641267053e1d24e17dfa164bb6221ca24ab08
      asset: PETR4
    SUZB3.csv:
      url: https://raw.githubusercontent.com/rricco/realvol/fc8e9da769a7cc13e518c1f78e334cac60a8b0c8/data-raw/SUZB3.csv
      bytes: 2232520
      sha256: c3e3ce73cf640b4051e6807d652db340aeb07318b07828c865967bea44ccba43
      asset: SUZB3
    VALE3.csv:
      url: https://raw.githubusercontent.com/rricco/realvol/fc8e9da769a7cc13e518c1f78e334cac60a8b0c8/data-raw/VALE3.csv
      bytes: 2677587
      sha256: 21d6ccfbbf89e96fdac91772eab908ba6a173f035db217603b385f9d846edfa9
      asset: VALE3

binance_1h_30:
  title: Thirty coins against USDT, hourly bars
  credit: Binance, by way of Mounik/Sample_Scalping
  licence: none stated
  folder: intraday/binance_1h_30
  assets: [AAVE, ADA, ALGO, ATOM, AVAX, BCH, BNB, BTC, DOGE, DOT, EOS, ETC, ETH, FET, FIL, FTM, HBAR,
    INJ, LINK, LTC, MKR, NEAR, SOL, STX, THETA, TRX, UNI, XLM, XRP, XTZ]
  days: 1283
  first_day: '2020-10-22'
  last_day: '2024-04-26'
  check:
    mean:
      AAVE AAVE: 43.4344519
      ADA ADA: 31.2952935
      ALGO ALGO: 39.3120042
      ATOM ATOM: 41.1248306
      AVAX AVAX: 50.5837437
      BCH BCH: 28.1875661
      BNB BNB: 21.5727464
      BTC BTC: 11.8446588
      DOGE DOGE: 59.8231494
      DOT DOT: 34.7441186
      EOS EOS: 30.922872
      ETC ETC: 37.378261
      ETH ETH: 18.8518524
      FET FET: 69.9044501
      FIL FIL: 36.8855981
      FTM FTM: 70.9551907
      HBAR HBAR: 42.6803822
      INJ INJ: 67.4009765
      LINK LINK: 33.255322
      LTC LTC: 27.4300638
      MKR MKR: 34.6749065
      NEAR NEAR: 53.0804095
      SOL SOL: 49.6410694
      STX STX: 59.4927396
      THETA THETA: 43.3551489
      TRX TRX: 19.9102167
      UNI UNI: 39.1556436
      XLM XLM: 31.6455199
      XRP XRP: 35.5000646
      XTZ XTZ: 35.7831335
      BTC ETH: 12.6777321
    first:
      BTC BTC: 6.01824804
      BTC ETH: 6.38726287
  files:
    AAVE_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/AAVE_USDT-1h.feather
      bytes: 758962
      sha256: b8b0cb37e252daff9bf1ec54df49ead9102fb85d02cf9e3a7747a47a405edc05
      asset: AAVE
    ADA_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/ADA_USDT-1h.feather
      bytes: 927770
      sha256: 519ea35f9d129c5c8705abbc138a5c4e0540256e0ddc659860abe441e2d126c1
      asset: ADA
    ALGO_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/ALGO_USDT-1h.feather
      bytes: 869098
      sha256: 727d47be8a499acdad77cc88783ae4a3ac00749cda44084a91df639e41bfc812
      asset: ALGO
    ATOM_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/ATOM_USDT-1h.feather
      bytes: 894010
      sha256: 14c91738a25bd90ccbcf411977af8372725b6bc6f65926b1c086bea11ff8429b
      asset: ATOM
    AVAX_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/AVAX_USDT-1h.feather
      bytes: 815930
      sha256: 2d4afb884194fddc6f2066821e5b8e4db9e8cd70d67fc3664bb41846bd8dd3d6
      asset: AVAX
    BCH_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/BCH_USDT-1h.feather
      bytes: 847418
      sha256: 2717e7e72e576fd55ba7d5c4403004dc0b98f7a0eafce7a0b3b8125e86ac3f30
      asset: BCH
    BNB_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/BNB_USDT-1h.feather
      bytes: 877162
      sha256: 11370a6116cb1a7fce07b1d99ead1ad65ffb6cdd44833916c3578761e15e3f52
      asset: BNB
    BTC_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/BTC_USDT-1h.feather
      bytes: 1096570
      sha256: 04a8d8d60df697a4f738c1f44ef3e2d8a0eb2cfecb0bc7141e367b14f745bb20
      asset: BTC
    DOGE_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/DOGE_USDT-1h.feather
      bytes: 1043026
      sha256: a4491a19ac7e5b00cd962118ac3d0aa289028409badbe41bc35587637e45b0c3
      asset: DOGE
    DOT_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/DOT_USDT-1h.feather
      bytes: 852874
      sha256: 2c0d4d99c408f936d643f0e6f7f7688ff43b4f07363705daf8d0b3cc0c120295
      asset: DOT
    EOS_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/EOS_USDT-1h.feather
      bytes: 853786
      sha256: bee1ece68e2e09832455a1f8268cbd3d1d5f2b8dcb72b5c77a1e15da2211fef0
      asset: EOS
    ETC_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/ETC_USDT-1h.feather
      bytes: 885562
      sha256: b741dc813c4e5e4c5d26f5c2dc793b32399e49209f2b1bbeddf99acde39ee1c1
      asset: ETC
    ETH_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/ETH_USDT-1h.feather
      bytes: 1006594
      sha256: 0782494f26a8f795a967cef3410f97d3daad65d8b37c81c9477be9bc82d268a2
      asset: ETH
    FET_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/FET_USDT-1h.feather
      bytes: 915578
      sha256: f5205f6d9f353de0614538c6442aac14125469ceabb483717e1931c185eaa063
      asset: FET
    FIL_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/FIL_USDT-1h.feather
      bytes: 797858
      sha256: 62489dab666788286f1156e3879ca7a1f67fb697529a1ef8e263a0c4eaa9b329
      asset: FIL
    FTM_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/FTM_USDT-1h.feather
      bytes: 924786
      sha256: 873c4e3842dad24aa155c1d530177bca60f5946472fbdec62ff772fe44e6009f
      asset: FTM
    HBAR_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/HBAR_USDT-1h.feather
      bytes: 835234
      sha256: d7815b910963e3f714f104277e415a994ca8eaedd0e9483caeef663bd5ed9245
      asset: HBAR
    INJ_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/INJ_USDT-1h.feather
      bytes: 807674
      sha256: 6f9933d2ac91c51b094f4b7ca9f30511c47a2e38d1460ca3d3f3c15df3a03086
      asset: INJ
    LINK_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/LINK_USDT-1h.feather
      bytes: 928242
      sha256: 75cd565f2a0e59c4542565d9a6ef41c2eabde06b3537263959b5b6a625fb9a1d
      asset: LINK
    LTC_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/LTC_USDT-1h.feather
      bytes: 880922
      sha256: 78296dc27959ab97c67653f4bc77071df69cc61636fc0d2325418ddbfa3599f9
      asset: LTC
    MKR_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/MKR_USDT-1h.feather
      bytes: 756858
      sha256: fea11f1e55e0dab1b1c1fb64e8b6e0e9a59bcfc221537f167f162b1fbe063612
      asset: MKR
    NEAR_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/NEAR_USDT-1h.feather
      bytes: 804874
      sha256: ea6c0263ecdf2f33ea262fbb340d687d23001c95fd97a60a40cb76fe42d072ae
      asset: NEAR
    SOL_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/SOL_USDT-1h.feather
      bytes: 876786
      sha256: 532b678361f4c691a5523ff6ff22694cb1f9c11dc893c9c2a8caaf03313b989f
      asset: SOL
    STX_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/STX_USDT-1h.feather
      bytes: 870194
      sha256: 9b497e6dcda0c8cd98259e44941705f862e424bc976fdf09b3c74cc213873177
      asset: STX
    THETA_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/THETA_USDT-1h.feather
      bytes: 892146
      sha256: cef2dbb0b2628886cb279f4bab510468b2bb152123ff51581153a069726ad109
      asset: THETA
    TRX_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/TRX_USDT-1h.feather
      bytes: 933130
      sha256: c4c3d8ac1d7818c5b96e352c455763fd565a7eddb59370b334a693a1b736471b
      asset: TRX
    UNI_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/UNI_USDT-1h.feather
      bytes: 816418
      sha256: c47a207bec68a0a2a28777a59ad1df4f6747afae4adfaf32fc0a66386aba575e
      asset: UNI
    XLM_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/XLM_USDT-1h.feather
      bytes: 852858
      sha256: 4cb2f22d335e212c4dd2f4b4cf25fda26fd31a2a2b7293b565ec0626c4a761aa
      asset: XLM
    XRP_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/XRP_USDT-1h.feather
      bytes: 923226
      sha256: bb84a7cb5f3639c3b04b1e4593d0da39ffcebce5671fe8eafb02d9f53fed0564
      asset: XRP
    XTZ_USDT-1h.feather:
      url: https://raw.githubusercontent.com/Mounik/Sample_Scalping/02eb2ba5215c8424e31d2c9a344d932fbd4f0897/user_data/data/binance/XTZ_USDT-1h.feather
      bytes: 850106
      sha256: 0b41baae83a1bb2288acb5b1180b5fad5c64df8e9eb395f632562fd268f24bdc
      asset: XTZ

lean_ticks:
  title: AIG, BAC, IBM and SPY, a week of trades
  credit: AlgoSeek, as sample data of QuantConnect LEAN
  licence: Apache-2.0
  folder: intraday/lean_ticks
  assets: [AIG, BAC, IBM, SPY]
  days: 5
  first_day: '2013-10-07'
  last_day: '2013-10-11'
  check:
    mean:
      AIG AIG: 1.4024901
      BAC AIG: 0.680576068
      BAC BAC: 1.24744529
      IBM AIG: 0.323350977
      IBM BAC: 0.248391415
      IBM IBM: 0.609494783
      SPY AIG: 0.49501556
      SPY BAC: 0.401572416
      SPY IBM: 0.243873688
      SPY SPY: 0.3736934
    first:
      AIG AIG: 0.771328683
      BAC AIG: 0.260037663
      BAC BAC: 0.711042113
      IBM AIG: 0.184657155
      IBM BAC: 0.107679415
      IBM IBM: 0.649559659
      SPY AIG: 0.26526925
      SPY BAC: 0.223788037
      SPY IBM: 0.186489401
      SPY SPY: 0.270238036
  files:
    aig_20131007_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/aig/20131007_trade.zip
      bytes: 104410
      sha256: 5a3d2c8d39f31d526a97e7cdc1439f9c93c169dbe99356c1a01401e13bff024b
      asset: AIG
    aig_20131008_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/aig/20131008_trade.zip
      bytes: 182422
      sha256: 8b0c46ca77e319eb3cd2d1525d0e71674c46dad475c1019e3c86da1dbda4ecc2
      asset: AIG
    aig_20131009_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/aig/20131009_trade.zip
      bytes: 210402
      sha256: 4d292ff28f75186510f702b5e2d064201d9bd19943dcbd2c42ec15ac16479ae2
      asset: AIG
    aig_20131010_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/aig/20131010_trade.zip
      bytes: 211198
      sha256: e8efa2c393177d698796f3fd7990cc1b292478b2e1ecc42d8818d2c5c81e32cf
      asset: AIG
    aig_20131011_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/aig/20131011_trade.zip
      bytes: 126651
      sha256: 5394102d79e83c0b7eb4e432caa54ca1dd69415ee96a3a28fa13f7f063432b3a
      asset: AIG
    bac_20131007_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/bac/20131007_trade.zip
      bytes: 345314
      sha256: 861f02b9fb2b0f4f1e24c51db9bdba8da28dca3d8fd3d00206a5d88da373d724
      asset: BAC
    bac_20131008_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/bac/20131008_trade.zip
      bytes: 482681
      sha256: a6746fb0f4bec27e1b71d33ab1cf881c102c694b26a93906f915c062a02b537d
      asset: BAC
    bac_20131009_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/bac/20131009_trade.zip
      bytes: 469869
      sha256: 584fc1e8581bb5b1dbd16d3aa1e8abb00d29cd271206fb8e2f6d718aadc8d15e
      asset: BAC
    bac_20131010_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/bac/20131010_trade.zip
      bytes: 491977
      sha256: 52f0fb14113bfa72e2e6ef5e14b67bae4b6b08a77b30efe10d7ebbf86ff45407
      asset: BAC
    bac_20131011_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/bac/20131011_trade.zip
      bytes: 437461
      sha256: d417d9c7937a7ea20333260139ef4181d6c5a972a845f7db967a01f2b35089e2
      asset: BAC
    ibm_20131007_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/ibm/20131007_trade.zip
      bytes: 125344
      sha256: bc260f47b7fec939c7d0d7886f860e41160fd9553717170959411429c3193eb3
      asset: IBM
    ibm_20131008_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/ibm/20131008_trade.zip
      bytes: 166713
      sha256: c411647499d48ed53ff89f9d4d2313527cbc4fbf94c4183a7ea4a1e37117a5e5
      asset: IBM
    ibm_20131009_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/ibm/20131009_trade.zip
      bytes: 140758
      sha256: 2b34b9a58ba795f8a871ab6f0d68a14da1a4bc01e2712852d2f191a14d59c1f0
      asset: IBM
    ibm_20131010_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/ibm/20131010_trade.zip
      bytes: 117549
      sha256: 48633702e1c9bebd9e06c03d241228eab53f136a3b752922efdc33d2e6e1584d
      asset: IBM
    ibm_20131011_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/ibm/20131011_trade.zip
      bytes: 99575
      sha256: 2f5cee361163edf363b9a942bd75cdc786d7be40fbd4815ff3f400dcc0e4957b
      asset: IBM
    spy_20131007_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/spy/20131007_trade.zip
      bytes: 905882
      sha256: 1d966532ad3e9d4fcf835d4dec182f06cff970937ca97b4fcae8bac65e85688e
      asset: SPY
    spy_20131008_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/spy/20131008_trade.zip
      bytes: 1649620
      sha256: c056bae011fed6ea62b4c3bb1af069f8641818b21213880ec3490a83a3a9b7c9
      asset: SPY
    spy_20131009_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/spy/20131009_trade.zip
      bytes: 1582688
      sha256: 57867992cb539c549a394c5b2e740d51bbf2441dea32635301a3e61696df2e66
      asset: SPY
    spy_20131010_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/spy/20131010_trade.zip
      bytes: 1606823
      sha256: 2749c9a98b842bb79b114a3ee4e112bc5910270c69c692a9b4427442723f4e0e
      asset: SPY
    spy_20131011_trade.zip:
      url: https://raw.githubusercontent.com/QuantConnect/Lean/24863901deffa9ec7985e21ef8fbdb0258efb9e4/Data/equity/usa/tick/spy/20131011_trade.zip
      bytes: 1035415
      sha256: b0d1c0065cab5512db4fb338bf2e1a9acfec8b00a8bc13d56b900fc8b2b536bf
      asset: SPY

nss_dow10:
  title: Ten Dow Jones stocks, daily realized covariances
  credit: Noureldin, Shephard and Sheppard (2012), by way of audravir/DMFP
  licence: none stated
  folder: rcov/nss_dow10
  assets: [BAC, JPM, IBM, MSFT, XOM, AA, AXP, DD, GE, KO]
  days: 2242
  first_day: '2001-02-01'
  last_day: '2009-12-31'
  check:
    mean:
      BAC BAC: 5.45780991
      JPM JPM: 5.05548814
      IBM IBM: 1.93355888
      MSFT MSFT: 2.4549851
      XOM XOM: 2.07270394
      AA AA: 4.94355419
      AXP AXP: 4.41969431
      DD DD: 2.52857375
      GE GE: 3.19574537
      KO KO: 1.41439353
      BAC JPM: 3.04757886
      IBM MSFT: 1.11520274
  files:
    10_dim_realized_covar.csv:
      url: https://raw.githubusercontent.com/audravir/DMFP/eb8c1e656551a2b9126b87e6f52626d627430b64/data/10_dim_realized_covar.csv
      bytes: 1493698
      sha256: c652e7f7fd3b706e26b39ba9f12f6e1e80db6e0c7c5229368641791ebf0bb055

crk_dow30:
  title: Thirty Dow Jones stocks, daily composite realized kernels
  credit: Lunde, Shephard and Sheppard (2016), in the replication files of Callot, Kock and Medeiros (lcallot/rcv-fc)
  licence: none stated
  folder: rcov/crk_dow30
  assets: [AA, MO, AXP, T, BAC, BA, CAT, CVX, CSCO, KO, DD, XOM, GE, HPQ, HD, INTC, IBM, JNJ, JPM, KFT,
    MCD, MRK, MSFT, PFE, PG, UTX, VZ, WMT, DIS, MMM]
  days: 1474
  first_day: '2006-02-02'
  last_day: '2011-12-29'
  check:
    mean:
      HPQ HPQ: 3.1523
      IBM IBM: 2.3683
      MSFT MSFT: 2.7883
  files:
    CRK-har-dj-none-none:
      url: https://raw.githubusercontent.com/lcallot/rcv-fc/23805f3f9d289c57bf6487044a7ff8664d39288f/data/CRK-har-dj-none-none
      git_blob_sha1: fae14b505ac0519c810d6e2dc7c49a2b2408bfbb
    dj_crk_dates.txt:
      url: https://raw.githubusercontent.com/lcallot/rcv-fc/23805f3f9d289c57bf6487044a7ff8664d39288f/data/dj_crk_dates.txt
      bytes: 19162
      sha256: a68c5edf1705bc1f474df015b95989bfb10830da952cf84d3881dcfc4db14a11

gold_spot:
  title: Spot gold in US dollars, daily
  credit: Investing.com, by way of victoryapcheeann/QF608
  licence: none stated
  folder: daily
  first_day: '2004-01-02'
  last_day: '2020-12-31'
  daily:
    date: Date
    date_format: '%b %d, %Y'
    price: Price
    stand_in: [wti]
  assets: [GOLD]
  files:
    gold_spot.csv:
      url: https://raw.githubusercontent.com/victoryapcheeann/QF608/b29faeaf6ded0e916d5594ef3cdfbd31a523f49c/XAU_USD%20Historical%20Data.csv
      bytes: 291339
      sha256: 06fef75386305a2ce5e0e2cdcb8b559bd35866571b8498756d948b8eac7b1b73

sp500_index:
  title: S&P 500 from 1990, daily
  credit: S&P Dow Jones Indices, by way of skfolio; not for commercial use
  licence: BSD-3-Clause
  folder: daily
  first_day: '1990-01-02'
  last_day: '2022-12-28'
  daily:
    date: Date
    date_format: '%Y-%m-%d'
    price: SP500
    stand_in: [sp500]
  assets: [SP500]
  files:
    sp500_index.csv.gz:
      url: https://raw.githubusercontent.com/skfolio/skfolio/c06db8406385cf4bce83577d0f0710ee5a27e67e/src/skfolio/datasets/data/sp500_index.csv.gz
      bytes: 41898
      sha256: 894c34431c284f86aa64a467e176e2a3c9b697c857eb9ab35006c2dd55d3fdf2

big_tech:
  title: Fourteen technology stocks, daily
  credit: Yahoo Finance, by way of TidyTuesday (2023-02-07)
  licence: none stated
  folder: daily
  first_day: '2010-01-04'
  last_day: '2023-01-24'
  daily:
    date: date
    date_format: '%Y-%m-%d'
    price: close
    symbol: stock_symbol
    stand_in: [sp500, nasdaq, wti]
  files:
    big_tech.csv:
      url: https://raw.githubusercontent.com/huytruong2004/big-tech-stock-price-analysis/99498fba752dfbd4af010db5616edbf9ef58caf7/data/big_tech_stock_prices.csv
      bytes: 3217735
      sha256: cb6d83535f2df947a982299bc30a9b532c7ffed9642733c6f5fb3657c4a457fc

djia:
  title: Dow Jones Industrial Average, daily
  credit: Yahoo Finance, by way of chainins/CalendarEffect
  licence: none stated
  folder: daily
  first_day: '1985-01-29'
  last_day: '2020-11-30'
  daily:
    date: Date
    date_format: '%m/%d/%Y'
    price: Close
    stand_in: [sp500]
  assets: [DJIA]
  files:
    djia.csv:
      url: https://raw.githubusercontent.com/chainins/CalendarEffect/8f0aa49a9bf398fb4618e4d2760f06481f23de45/%5EDJI.csv
      bytes: 704193
      sha256: 0d3e63ba30ae57245ee793ba829c2b73c46201e5b403c00ce29b0771fa80cff3

nasdaq:
  title: NASDAQ Composite, daily
  credit: Yahoo Finance, by way of peterliu973/bear-predictor
  licence: MIT
  folder: daily
  first_day: '1971-02-05'
  last_day: '2018-02-28'
  daily:
    date: Date
    date_format: '%Y-%m-%d'
    price: Close
    stand_in: [nasdaq]
  assets: [NASDAQ]
  files:
    nasdaq.csv:
      url: https://raw.githubusercontent.com/peterliu973/bear-predictor/5d8cf1009bdfd74172c7919434321c1cc94b20eb/%5EIXIC.csv
      bytes: 902512
      sha256: 4bf6a7276033ff1b9319a2c60780c5bc7e31c7796cce4cc1efc1f2ea51148a14

sp500_1950_2018:
  title: S&P 500 from 1950, daily
  credit: Yahoo Finance, by way of the R package openintro
  licence: GPL-3
  folder: daily
  first_day: '1950-01-03'
  last_day: '2018-12-07'
  daily:
    date: Date
    date_format: '%Y-%m-%d'
    price: Close
    stand_in: [sp500]
  assets: [SP500]
  files:
    sp500_1950_2018.rda:
      url: https://raw.githubusercontent.com/cran/openintro/7593731d25102625362da30a655b9f36e7880a21/data/sp500_1950_2018.rda
      bytes: 293466
      sha256: 9fedc7dfebcec61f79dda0afc741fe176ddb4971afe2653803aba0972d3330e7
