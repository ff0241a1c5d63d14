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

# Each of a pin's `panels` is a table of daily returns that is taken from its files. `assets`,
# `first_day`, `days` and `listings` give its stand-in the same shape.
nss_dow10_returns:
  title: Ten Dow Jones stocks, daily returns
  credit: Noureldin, Shephard and Sheppard (2012), by way of audravir/DMFP
  licence: none stated
  folder: daily_panels/nss_dow10_returns
  first_day: '2001-02-01'
  last_day: '2009-12-31'
  panels:
    dow_daily: &dow_daily
      title: Ten Dow Jones stocks, returns from close to close
      file: 10_dim_daily_return.csv
      suffix: ' C-to-C'
      assets: [BAC, JPM, IBM, MSFT, XOM, AA, AXP, DD, GE, KO]
      first_day: '2001-02-01'
      days: 2242
    dow_sessions:
      <<: *dow_daily
      title: Ten Dow Jones stocks, returns from open to close
      suffix: ' O-to-C'
  files:
    10_dim_daily_return.csv:
      url: https://raw.githubusercontent.com/audravir/DMFP/eb8c1e656551a2b9126b87e6f52626d627430b64/data/10_dim_daily_return.csv
      bytes: 580085
      sha256: a37e68063ba4a1e1ee19d6d7fac563cd585e1dd736c0cb5b4ef6d7dda55c1224

# `first_origin` counts the days before the benchmark's first forecast, and `half_life` is that of
# its EWMA. `reported` are the mean, standard deviation and maximum of the quarterly regret, as
# stored in the authors' notebooks.
jb_cov_pred:
  title: 25 large US stocks and the five Fama-French factors, daily returns
  credit: >-
    Johansson, Ogut, Pelger, Schmelzer and Boyd (2023), cvxgrp/cov_pred_finance; the factors are from
    Kenneth French's library
  licence: Apache-2.0; the vendors' terms are not stated
  folder: daily_panels/jb_cov_pred
  first_day: '1963-07-01'
  last_day: '2022-12-30'
  panels:
    jb_stocks:
      title: 25 large US stocks
      file: SP500_top25_adjusted.csv
      scale: 100
      assets: 25
      first_day: '2010-01-04'
      days: 3272
      first_origin: 502
      half_life: 125
      reported:
        EWMA: [6.2, 3.8, 30.2]
        IEWMA: [5.8, 1.6, 13.6]
        MGARCH: [5.6, 1.0, 7.8]
        CM-IEWMA: [5.3, 1.0, 7.6]
    jb_factors:
      title: The five Fama-French factors
      file: ff5_no_rf.csv
      scale: 100
      assets: 5
      first_day: '1963-07-01'
      days: 14979
      first_origin: 502
      half_life: 63
      reported:
        EWMA: [0.6, 0.7, 9.5]
        IEWMA: [0.4, 0.3, 4.1]
        MGARCH: [0.4, 0.3, 3.1]
        CM-IEWMA: [0.4, 0.3, 2.9]
  files:
    SP500_top25_adjusted.csv:
      url: https://raw.githubusercontent.com/cvxgrp/cov_pred_finance/8892f0311f2e047ecf465f0995540bee13e5de7d/experiments/data/SP500_top25_adjusted.csv
      bytes: 798758
      sha256: 4e132b62e90fafc0f41b659d775e27aadc3697861098d88bdcaff98ed6a9d6a8
    ff5_no_rf.csv:
      url: https://raw.githubusercontent.com/cvxgrp/cov_pred_finance/8892f0311f2e047ecf465f0995540bee13e5de7d/experiments/data/ff5_no_rf.csv
      bytes: 767761
      sha256: 58657b60a1850fd2fc4e42e749b1acc3ecd8413ec1c91e42cef52d80984b62e2

sp500_stocks:
  title: 120 members of the S&P 500 of 2021, daily prices
  credit: Alpha Vantage, by way of Pooksoft/PooksoftSP500EquityPriceDataSet
  licence: MIT; Alpha Vantage's terms are not stated
  folder: daily_panels/sp500_stocks
  first_day: '1999-11-01'
  last_day: '2021-04-21'
  panels:
    stocks_112:
      title: 112 US stocks, daily returns
      price: adjusted_close
      without: [V, MA, GM, TSLA, FB, ABBV, ZTS, DOW]
      assets: 112
      first_day: '2011-04-15'
      days: 2520
    late_listings:
      title: 120 US stocks, of which some list late
      price: adjusted_close
      assets: 120
      first_day: '2011-04-15'
      days: 2520
      listings: ['2012-05-18', '2013-01-02', '2013-02-01', '2019-03-20']
  files:
    DA-AFL-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-AFL-T-2021-04-21.csv
      bytes: 347286
      sha256: d99bc1684fb8c5f01143eb698c246195bb7821fe484c370694bfd519b646ee76
      asset: AFL
    DA-AIG-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-AIG-T-2021-04-21.csv
      bytes: 347889
      sha256: 4f0cc00cad52259e2a574f6c904cbf046e7adc2f41cc287856130c0dcf5eb774
      asset: AIG
    DA-ALL-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-ALL-T-2021-04-21.csv
      bytes: 349136
      sha256: bdce1047bfcec8ced965690f00ff31db23276dc4b156a68376ed33ba31bc7818
      asset: ALL
    DA-AON-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-AON-T-2021-04-21.csv
      bytes: 351236
      sha256: 9108c439e9b711b31ae7e8e9c3fa362d3e8cbd4c01b7f8ed2d943eb7044354fe
      asset: AON
    DA-AXP-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-AXP-T-2021-04-21.csv
      bytes: 350914
      sha256: 294ff7a1dc142d3c877217ddbefd4178cb249ee9c38a4fd03f43c3528a2aa510
      asset: AXP
    DA-BAC-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-BAC-T-2021-04-21.csv
      bytes: 351344
      sha256: 1668996e9cc59c91a1709f73bd8097ef9475906776c3d100b23d8ed85e218af7
      asset: BAC
    DA-BEN-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-BEN-T-2021-04-21.csv
      bytes: 350863
      sha256: 5c892c271e7e74448052e731d739d419520d073bc0d74efa8a2a2fd4007c611d
      asset: BEN
    DA-BK-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-BK-T-2021-04-21.csv
      bytes: 348068
      sha256: 2a2b9caddf314621766318b7525ed09e89de85ac341f2fd455ac26e4bbbb0b73
      asset: BK
    DA-BLK-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-BLK-T-2021-04-21.csv
      bytes: 355827
      sha256: 4db633635989d65b36fab6c0f2988177ae6adbe0821980f7222bf5a214107901
      asset: BLK
    DA-BRK.B-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-BRK.B-T-2021-04-21.csv
      bytes: 321345
      sha256: b8479c8448ec6de9a0a2d268fa6d39c786a12504ff99c4655ea8a1ae960324c7
      asset: BRK.B
    DA-C-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-C-T-2021-04-21.csv
      bytes: 350659
      sha256: 99ab54b7ca9ae234eeab6181c3f9fb8180133091b4067aaaeeed600aeaca86ea
      asset: C
    DA-CB-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-CB-T-2021-04-21.csv
      bytes: 372308
      sha256: 0620afb24abd0abf621999c4efa6c0dcbd06257fd1f89d1f66926221fab371c0
      asset: CB
    DA-COF-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-COF-T-2021-04-21.csv
      bytes: 347934
      sha256: 43bffc957fa998859741a21797d66c06a530565a9dde7c21e2db41c6d779e774
      asset: COF
    DA-FITB-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-FITB-T-2021-04-21.csv
      bytes: 348630
      sha256: 1e9bcbaa5c40515c8afad3667d9d89509be20618a67c5761e026038858bf5143
      asset: FITB
    DA-GS-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-GS-T-2021-04-21.csv
      bytes: 362922
      sha256: 016d442b80f42d6b241a6f295c6a4825ae2bd193512b69f459d9b1fd9ff2be99
      asset: GS
    DA-HIG-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-HIG-T-2021-04-21.csv
      bytes: 346967
      sha256: 3e2f097b2254296ea0331a845ac43e9677bb5820d330f0f5bae8a059448bc769
      asset: HIG
    DA-IVZ-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-IVZ-T-2021-04-21.csv
      bytes: 344106
      sha256: 9ee696f7d38773df637ef006920fc83320a356e2decd5ca527fd4341e1f613df
      asset: IVZ
    DA-JPM-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-JPM-T-2021-04-21.csv
      bytes: 354806
      sha256: 4e0476a32757a4859f95326487f83ac509098b43e863cdfd22302aa914b5ed67
      asset: JPM
    DA-KEY-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-KEY-T-2021-04-21.csv
      bytes: 344925
      sha256: 0963dc576736d5213f9547d64a05c9ac764866dfb322a443a5718d211b74479f
      asset: KEY
    DA-LNC-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-LNC-T-2021-04-21.csv
      bytes: 346314
      sha256: ddc07ce531c5cab3ad02d17c20a7f0720cfa5b57607f50702936328b902e92c7
      asset: LNC
    DA-MMC-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-MMC-T-2021-04-21.csv
      bytes: 349128
      sha256: 82db978b8dccf76c67783500e0e675a82d5fa00f4762702167615cfbec914352
      asset: MMC
    DA-MS-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-MS-T-2021-04-21.csv
      bytes: 350115
      sha256: 07180296d069a6407f9bd93df083f86e96c10be9233455b429735dd46930c7e5
      asset: MS
    DA-PNC-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-PNC-T-2021-04-21.csv
      bytes: 351327
      sha256: 8457e1e505103204792c6160dca6c57fa13564e7584a4bd9aef8450e8b717802
      asset: PNC
    DA-RF-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-RF-T-2021-04-21.csv
      bytes: 342359
      sha256: 6e28f252bfda90e99426ff4fe5458420bb82a1db5803381e8db6350646d6c9fa
      asset: RF
    DA-SCHW-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-SCHW-T-2021-04-21.csv
      bytes: 348237
      sha256: 3d438409e475b7b7d518dd7c55ccac419807b3c48a849167e2f432f123b27a8c
      asset: SCHW
    DA-STT-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-STT-T-2021-04-21.csv
      bytes: 347657
      sha256: cf0eb5c05a25c9b12d614bfa35e56b676d2f0e3b3e6d40893b39632f601f9a92
      asset: STT
    DA-TFC-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-TFC-T-2021-04-21.csv
      bytes: 347426
      sha256: b087c3f1abe6b75c1ffab37a360057626735c50e37aad167f85dd25f4619123e
      asset: TFC
    DA-TROW-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-TROW-T-2021-04-21.csv
      bytes: 349056
      sha256: 0ac08502cf3a1c3f5b397f491963129d830403e49e059f295b499ff34e1324b0
      asset: TROW
    DA-TRV-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-TRV-T-2021-04-21.csv
      bytes: 353134
      sha256: 1dad400d7f88af33da4a9f46d131e46949842eb558bf3d70596b25f509ab6d49
      asset: TRV
    DA-USB-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-USB-T-2021-04-21.csv
      bytes: 349447
      sha256: 99ca3d332860df20769bba0b8445717cec52bf95a2b23bcae5d36e060599987f
      asset: USB
    DA-WFC-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-WFC-T-2021-04-21.csv
      bytes: 351174
      sha256: aaba8a9edc389dbbd6fd9d69c09c123096ca73dad4fb99ce8187d2ea54afa3a5
      asset: WFC
    DA-BA-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-BA-T-2021-04-21.csv
      bytes: 354095
      sha256: 17d9fd1fac11bb9d0d75adf575dbf9437f3a0adb6f80f4e900deaa3eb92d024f
      asset: BA
    DA-CAT-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-CAT-T-2021-04-21.csv
      bytes: 352516
      sha256: 2ef691a69fafe11a44992f893eca499e34ef75394d3d0532de9bf6311168e8fa
      asset: CAT
    DA-CHRW-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-CHRW-T-2021-04-21.csv
      bytes: 345571
      sha256: 1338861cd67767a46098c0cdfd1af7fb475ae2ad0145f936d6202ff68d0c796f
      asset: CHRW
    DA-CMI-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-CMI-T-2021-04-21.csv
      bytes: 356198
      sha256: 7e251a1a0709f8442fcc8e5bdca135ab07b1187e041fe90c763f8c0825adae72
      asset: CMI
    DA-CSX-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-CSX-T-2021-04-21.csv
      bytes: 347078
      sha256: 5d4957a3b0bdd79456f9289544a7d39c15ffaf7ed171c7918eaa811bdf741b67
      asset: CSX
    DA-DE-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-DE-T-2021-04-21.csv
      bytes: 352155
      sha256: 644ae1dbde6c0226bfb5930eccb62e4d532fade45eb64ca186f40ef701b54851
      asset: DE
    DA-DOV-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-DOV-T-2021-04-21.csv
      bytes: 347063
      sha256: a12f85e67e6ee252e792f99194d8346b94f0f9d2ce5c9b93c789fe965e4e9a48
      asset: DOV
    DA-EMR-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-EMR-T-2021-04-21.csv
      bytes: 347213
      sha256: 296254be367589733fc80eb8290949a454b24a86b94c0a0b5234f821f6c7d0b8
      asset: EMR
    DA-ETN-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-ETN-T-2021-04-21.csv
      bytes: 346922
      sha256: 604430e739c1452ef8bc29dc531281b9d25c31dcee0df8961787ed65fed610f9
      asset: ETN
    DA-FDX-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-FDX-T-2021-04-21.csv
      bytes: 356405
      sha256: e8a6d7a1e6ba31ecb8ec90560824e0179a92dfae38ddf2fca511228cb7655b1d
      asset: FDX
    DA-GD-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-GD-T-2021-04-21.csv
      bytes: 354932
      sha256: d0e6f8140775b72845a8b1de891f3697cd1d8d70c3e762a38f03feb386ba7b5b
      asset: GD
    DA-GE-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-GE-T-2021-04-21.csv
      bytes: 352134
      sha256: 19727e918175d7ec21b9e575d7d896a09918ab0378828190f5643e10ab02ed15
      asset: GE
    DA-GWW-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-GWW-T-2021-04-21.csv
      bytes: 353547
      sha256: f0c5967f527b56bd09f52f929b0b14788540c784a36172b3f82c51326e33f762
      asset: GWW
    DA-HON-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-HON-T-2021-04-21.csv
      bytes: 353765
      sha256: 7e35528c92b88aba49c06d613eaaadc5f95535c5fd287f807b20e9ad16593f05
      asset: HON
    DA-HWM-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-HWM-T-2021-04-21.csv
      bytes: 345752
      sha256: 13f6fe54a6cacb55cf69c904cae36b005f574fa6454476000c2947c3d65d0db7
      asset: HWM
    DA-ITW-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-ITW-T-2021-04-21.csv
      bytes: 351507
      sha256: 0eb57e6b1435d64c2fefe0deb371d31f1d55e4acd9d86f64306c84053631bcda
      asset: ITW
    DA-JCI-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-JCI-T-2021-04-21.csv
      bytes: 350017
      sha256: 43ef5e9742a6e34ffb08afcc5f8d71aaeea480fd0573b1ac043a6d5791ed1ad6
      asset: JCI
    DA-LMT-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-LMT-T-2021-04-21.csv
      bytes: 355461
      sha256: e12ea5ec24ce6d697af85b71e138c700efbcd9a6bff490609792c7e01bcbbdaa
      asset: LMT
    DA-LUV-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-LUV-T-2021-04-21.csv
      bytes: 344442
      sha256: 65ab0bd1163a21d697e1d232014df76ef530400e61e1d820a40ac1df4d50238c
      asset: LUV
    DA-MMM-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-MMM-T-2021-04-21.csv
      bytes: 356709
      sha256: 072513a9718d01734197333009ca785ee51fa0a6fd624d9656a96603e9a394e8
      asset: MMM
    DA-NOC-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-NOC-T-2021-04-21.csv
      bytes: 353459
      sha256: 94aae9604b773cbd4db41e3063a33e6f69e1970d634dfb53f160dcf472125456
      asset: NOC
    DA-NSC-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-NSC-T-2021-04-21.csv
      bytes: 352384
      sha256: 489b89e24c2aa9b07bd22cd7d33ddf2bc72ca916d0d3668cf4c0e8fbe4a1cf70
      asset: NSC
    DA-PCAR-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-PCAR-T-2021-04-21.csv
      bytes: 346816
      sha256: d59a3bcf534fa4feb39a2de97b5167d3d36d515b5c59001e519aeb60a2f4b669
      asset: PCAR
    DA-PH-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-PH-T-2021-04-21.csv
      bytes: 352433
      sha256: 104662faae27b979631980016087e44f85a5b8b9094bd01d5592120bccb5bd3b
      asset: PH
    DA-ROK-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-ROK-T-2021-04-21.csv
      bytes: 352003
      sha256: 372a45b546fb97517ed983b3e3915e6d49db33db44572b27be7cf55b9c4c6e25
      asset: ROK
    DA-RTX-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-RTX-T-2021-04-21.csv
      bytes: 353596
      sha256: a87dbdd608c65c0b9a3dcb6a785315206a0daa93a23ddae88e780101f010b879
      asset: RTX
    DA-SWK-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-SWK-T-2021-04-21.csv
      bytes: 350097
      sha256: 13d91d220d698054abad70eb189fbcab24c4d112b396f8cd650d4213d757cd7e
      asset: SWK
    DA-TT-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-TT-T-2021-04-21.csv
      bytes: 349190
      sha256: 755189a87f201caa5b16630a451f406c6ecfa22c99b80365531da6375768d33c
      asset: TT
    DA-UNP-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-UNP-T-2021-04-21.csv
      bytes: 356023
      sha256: 131d086baa54df41ed5ebb44176e586d9f95b9cedb0e904dd2649b29f6b67389
      asset: UNP
    DA-URI-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-URI-T-2021-04-21.csv
      bytes: 305789
      sha256: 949ef22aeb7498b54648e8d715863967dc5037c916f407979de0a68625c233b3
      asset: URI
    DA-WM-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-WM-T-2021-04-21.csv
      bytes: 349660
      sha256: f1f8f26b0e55c6323b4cc6c898b4913a9ee219991f3924bb32446a4af255ff8c
      asset: WM
    DA-ABC-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-ABC-T-2021-04-21.csv
      bytes: 347104
      sha256: 34819c843bce6e454aa9db1b87dc3fe1b629ea6dcbf24a5be56912fbb9993210
      asset: ABC
    DA-ABT-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-ABT-T-2021-04-21.csv
      bytes: 350559
      sha256: 97124c8aa30d947167b1d030d8458ddbeb519a835801ca330747db8fa2d6f55d
      asset: ABT
    DA-ALXN-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-ALXN-T-2021-04-21.csv
      bytes: 312917
      sha256: bdab432f0a5bf08ddec684d1734697c9e833ba34d5578261c6565322b05e6760
      asset: ALXN
    DA-AMGN-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-AMGN-T-2021-04-21.csv
      bytes: 356876
      sha256: 59b0b4795b156764a511fda309fd057dce39cd676cbab22ab902b034db3dbb45
      asset: AMGN
    DA-BAX-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-BAX-T-2021-04-21.csv
      bytes: 347298
      sha256: 15d5318b8437504ffc9fcd346370dd12e01cbcba5b2d67b3792354ca64d70ce8
      asset: BAX
    DA-BIIB-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-BIIB-T-2021-04-21.csv
      bytes: 319066
      sha256: 855d621b3e4862514e4f47373b7342e7d4d4d6e239acf18d54a52392f73f95dd
      asset: BIIB
    DA-BMY-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-BMY-T-2021-04-21.csv
      bytes: 349494
      sha256: 809f1428fa632078792a0d7c082490e60d3b557cfb790b6c89a4ad6515e1fdf9
      asset: BMY
    DA-BSX-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-BSX-T-2021-04-21.csv
      bytes: 301134
      sha256: 7083f62f41181d4e0dd64b04341ef9cc3ddb554851f47c9aa01c5bb8e72b5bc3
      asset: BSX
    DA-CAH-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-CAH-T-2021-04-21.csv
      bytes: 347163
      sha256: d9938601404f6f6d0db8925443c564df4d71b5a1a4450ec58dd453fd73669527
      asset: CAH
    DA-CI-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-CI-T-2021-04-21.csv
      bytes: 354313
      sha256: 1e08a451a2ffc764072b73e5a3f764c868137f3900e0241f775176b6b6de4742
      asset: CI
    DA-CVS-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-CVS-T-2021-04-21.csv
      bytes: 349185
      sha256: b58cc5f305624d736135bc337293bda1bdf1c0035a1ac6525c6f6f8c4f0aaa9c
      asset: CVS
    DA-DHR-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-DHR-T-2021-04-21.csv
      bytes: 349531
      sha256: 2e65934f2b208e4a87c51d061a7ef2a10846718777f95935e5427c2ed3d6dee3
      asset: DHR
    DA-GILD-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-GILD-T-2021-04-21.csv
      bytes: 349842
      sha256: 4c3912d7cc5e47b7d23564d529e8a6ec7ee9d0024155b19d4b0aa211f88ac17e
      asset: GILD
    DA-HUM-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-HUM-T-2021-04-21.csv
      bytes: 352306
      sha256: fdb46da27d95dae7e84dfb5c9c0abb5d0ebf093b5fef8a91852da3387fc3cd08
      asset: HUM
    DA-JNJ-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-JNJ-T-2021-04-21.csv
      bytes: 355259
      sha256: 223564c1fd14ae5b5807092494bddf0ac4a39b495a21ee750115093e3500dee7
      asset: JNJ
    DA-LLY-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-LLY-T-2021-04-21.csv
      bytes: 350163
      sha256: 380a9d530ba51d3101d93f0559d689256c684a48c08385c25014ae9c324c9faf
      asset: LLY
    DA-MCK-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-MCK-T-2021-04-21.csv
      bytes: 354619
      sha256: 60df9b92957e0a34b4ca7df7f3bc4c522be2794921c917aaccba442151652198
      asset: MCK
    DA-MDT-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-MDT-T-2021-04-21.csv
      bytes: 349105
      sha256: 5eff051a5296f32b8b3260d12a8c164b5d7f204acb7a3b86d88f762ffb0e3ff0
      asset: MDT
    DA-MRK-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-MRK-T-2021-04-21.csv
      bytes: 350209
      sha256: ef124ec849784e8074fd736696087c48a9136578413ddb06b7d0b4c6facddfe5
      asset: MRK
    DA-PFE-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-PFE-T-2021-04-21.csv
      bytes: 352751
      sha256: 99f4a5321f0d884ee40979754ee4b10a20d00b6d0a36f96772b0258baea4daec
      asset: PFE
    DA-REGN-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-REGN-T-2021-04-21.csv
      bytes: 309854
      sha256: e48f50ab391fe935ff55f965e61a9974fcfdb728a49029dbe446042306e8bd5b
      asset: REGN
    DA-SYK-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-SYK-T-2021-04-21.csv
      bytes: 350920
      sha256: 582ad148540836a32e0db37ecada2310b730ae4996aac983157e7e0077ab8f3a
      asset: SYK
    DA-TMO-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-TMO-T-2021-04-21.csv
      bytes: 353378
      sha256: edf71f323911ac4d53c916bad1a7db5360af0e616cc06821ef3b57d4a6ae8af4
      asset: TMO
    DA-UNH-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-UNH-T-2021-04-21.csv
      bytes: 354181
      sha256: fb1fa0c9199a7966866c209b3e3cb9106074494c77b3983990a31af4105a1827
      asset: UNH
    DA-VRTX-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-VRTX-T-2021-04-21.csv
      bytes: 309244
      sha256: 8dffb06acd0bbaefdc1fa27df6333ef215f98e33d8bcf655e4d1b15a0883a9c6
      asset: VRTX
    DA-AMZN-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-AMZN-T-2021-04-21.csv
      bytes: 323369
      sha256: c192754e3b6b70769eac14623ddf3fc45f662bb6c26a233c29c0eda111a9e4f0
      asset: AMZN
    DA-AZO-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-AZO-T-2021-04-21.csv
      bytes: 320039
      sha256: ba1b528e9e465ce08b6bf33eae9eeace20699bcf96d715b5ce748d6feb619d95
      asset: AZO
    DA-BBY-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-BBY-T-2021-04-21.csv
      bytes: 348369
      sha256: 0146943ba9ad1229e5269c6186f9f9cb2a28acb1112c4d89a14198986a48e138
      asset: BBY
    DA-BKNG-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-BKNG-T-2021-04-21.csv
      bytes: 323060
      sha256: c27f9a3acdcaae8ba4ef11410efcff076c7b4f3d9500811eb9a0ebb14346f287
      asset: BKNG
    DA-CCL-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-CCL-T-2021-04-21.csv
      bytes: 346119
      sha256: f1e309c78bec1e511a12d02d183c6bc0b593d2ffbf072bd654f88630a18c9b47
      asset: CCL
    DA-DHI-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-DHI-T-2021-04-21.csv
      bytes: 346573
      sha256: c9ca9032979b3f49ad5133952dcfe2aabd74281531549c77777bcf7c0df409db
      asset: DHI
    DA-DLTR-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-DLTR-T-2021-04-21.csv
      bytes: 322570
      sha256: da22056c404e83835a68c9db416db31c8852ad2231110bc6f1c16596c761cf58
      asset: DLTR
    DA-EBAY-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-EBAY-T-2021-04-21.csv
      bytes: 351290
      sha256: 696ff3de5d662b96a810640c90e964e3cd7ae5ab34c50b20ca189fe272ea079d
      asset: EBAY
    DA-F-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-F-T-2021-04-21.csv
      bytes: 342396
      sha256: 7f046a574ae4294e66ace9ec868a58703300af153140bafd03ced0115fa5b6b3
      asset: F
    DA-GPS-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-GPS-T-2021-04-21.csv
      bytes: 348537
      sha256: 703f688ab3f35802c2a43608378e4441a030e451f6b430d5daee26b9ebc7774c
      asset: GPS
    DA-HD-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-HD-T-2021-04-21.csv
      bytes: 355685
      sha256: 74c9ff611bc732acfe2b26d1d31a2f6e53b0e4e39b64e2bd78b3f5d2e2f50418
      asset: HD
    DA-LB-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-LB-T-2021-04-21.csv
      bytes: 344938
      sha256: adc06e0289fdb8ef2de18d30c44a2326f11c3dc3755cf34e9c62e9e6f41097ca
      asset: LB
    DA-LEN-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-LEN-T-2021-04-21.csv
      bytes: 346617
      sha256: 42f7532fd2d5d8239cb1fa4b467995e618bfa032a8ae0a756adbd9b2d7292a4f
      asset: LEN
    DA-LOW-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-LOW-T-2021-04-21.csv
      bytes: 351085
      sha256: 9c3f3d0b554ad56ddabf744297d15d71bdb4ebd1a26a662099339fa9f0bf4c49
      asset: LOW
    DA-MAR-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-MAR-T-2021-04-21.csv
      bytes: 348529
      sha256: b31cdc80ff13e051f85565bdaee653dfc40c7e8c8261b727a252749f4e33e9a4
      asset: MAR
    DA-MCD-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-MCD-T-2021-04-21.csv
      bytes: 354156
      sha256: 32879dd76fb449fa1572f219ae45859571c48c3636618181a71a6b05a34c8ce2
      asset: MCD
    DA-MGM-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-MGM-T-2021-04-21.csv
      bytes: 346097
      sha256: 7255e2829d7c1b51a9ee4bbb45889a2ba3474d4ce030251a8eead7153a8f5cf8
      asset: MGM
    DA-NKE-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-NKE-T-2021-04-21.csv
      bytes: 348941
      sha256: f6f2628f1ea4af9920fff42fe45471c3daef736fbfbe84cd9e10c40b521c1a12
      asset: NKE
    DA-RL-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-RL-T-2021-04-21.csv
      bytes: 349538
      sha256: 3f981c4c9b89b92a0f8a56750bd8fe7ae064345453539c81889efd7de72292a0
      asset: RL
    DA-ROST-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-ROST-T-2021-04-21.csv
      bytes: 348625
      sha256: 1c451777b6eb247c6f5709d1e073a70e6f89ebc8d2526c5060c7391639083910
      asset: ROST
    DA-SBUX-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-SBUX-T-2021-04-21.csv
      bytes: 349327
      sha256: 5615043c311572dfff324ef709f03e5c5885e5841722e7762efb3b8cbb219300
      asset: SBUX
    DA-TGT-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-TGT-T-2021-04-21.csv
      bytes: 348942
      sha256: 6ec6dcde2194c4dfb8919cd75731ade699fae498294a886420ee341f10ebdf85
      asset: TGT
    DA-TJX-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-TJX-T-2021-04-21.csv
      bytes: 347914
      sha256: fcf7d37485f8f2ebf2cc6d31f253081c16eae5e4fd4f334ad5c1daec9226c583
      asset: TJX
    DA-WHR-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-WHR-T-2021-04-21.csv
      bytes: 352997
      sha256: 3faa64ca07edd4c9729d41c40a59e4cb6b9da45f2d3841e752f81fc8ddfc6e44
      asset: WHR
    DA-YUM-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-YUM-T-2021-04-21.csv
      bytes: 347846
      sha256: a82a25082fe68d2bf75cc41f3dd6f434de54cb46eeef6589d3f6eda933bd22be
      asset: YUM
    DA-V-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-V-T-2021-04-21.csv
      bytes: 219710
      sha256: 33e1e512e7c5d8dde4b6daa447408f12cb90839ee0587ca6a548cda85d32427a
      asset: V
    DA-MA-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-MA-T-2021-04-21.csv
      bytes: 252528
      sha256: 1d054eb2855584dc372fca24922751413b6f032e389b2511cad05d4c25c8aa7f
      asset: MA
    DA-GM-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-GM-T-2021-04-21.csv
      bytes: 168982
      sha256: cb00b41f097d79744ba076a6d1a04ce86a87c49a5c254bf0d1512b6ea7ea3825
      asset: GM
    DA-TSLA-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-TSLA-T-2021-04-21.csv
      bytes: 163253
      sha256: b0da22c9c1c3095908e635a008fd8b2dee32cc40f9857fa3d3aa08731e33a49a
      asset: TSLA
    DA-FB-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-FB-T-2021-04-21.csv
      bytes: 136453
      sha256: 3dd7c567833a4781532a3c6a0178e283074a6b75248d1974a24f4c6dc1df697d
      asset: FB
    DA-ABBV-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-ABBV-T-2021-04-21.csv
      bytes: 136173
      sha256: 6e3f99261931765758b5118c784e5ef5967f91725b577394c3261aa9dc3982d3
      asset: ABBV
    DA-ZTS-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-ZTS-T-2021-04-21.csv
      bytes: 135812
      sha256: 45edb13e46a2925ad68a52d63c1e3334e5449cfa0c6d1e6ae3e6e5eea65eb7ad
      asset: ZTS
    DA-DOW-T-2021-04-21.csv:
      url: https://raw.githubusercontent.com/Pooksoft/PooksoftSP500EquityPriceDataSet/19a3f02fd0751beebae28e790ed55f0c443ad59a/daily_adjusted/DA-DOW-T-2021-04-21.csv
      bytes: 33838
      sha256: b8810f6b254e6286ead8ebdef83d899e1917b0b74273b0abcb3e2856bece9995
      asset: DOW
