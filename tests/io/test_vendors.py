"""Files in the manner of vendors and spreadsheet programs. All the figures here are made up."""

# ruff: noqa: E501

import json

import pandas as pd
import pytest

import covdyn as cd
from covdyn.io.detect import kind_of
from covdyn.io.summary import summarize

pytestmark = pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")

# Each has one asset, which closes at 999.5 on 12 January 2024 and at 1001.25 on the 15th.
ONE_ASSET = {
    "alpha vantage": "timestamp,open,high,low,close,adjusted_close,volume,dividend_amount¶"
    "2024-01-15,1,3,1,2,1001.25,5,0¶2024-01-12,1,3,1,2,999.5,5,0",
    "alpha vantage in pandas": "date,1. open,4. close,5. adjusted close¶2024-01-12,1,2,999.5¶"
    "2024-01-15,1,2,1001.25",
    "tiingo": "date,close,high,adjClose,adjHigh¶2024-01-12T00:00:00.000Z,1,2,999.5,3¶"
    "2024-01-15T00:00:00.000Z,1,2,1001.25,3",
    "yahoo's page": "Date\tOpen\tHigh\tLow\tClose*\tAdj Close**\tVolume¶"
    "Jan 15, 2024\t1\t2\t1\t2\t1,001.25\t5,000¶Jan 15, 2024\t0.24 Dividend¶"
    "Jan 12, 2024\t1\t2\t1\t2\t999.50\t6,000¶*Close price adjusted for splits.",
    "yfinance, one ticker": "Price,Close,High,Volume¶Ticker,X,X,X¶Date,,,¶2024-01-12,999.5,2,3¶"
    "2024-01-15,1001.25,2,3",
    "yfinance 0.2.48": "Date,Close,High,Volume¶,X,X,X¶2024-01-12,999.5,2,3¶2024-01-15,1001.25,2,3",
    "google sheets": "Date,Close¶1/12/2024 16:00:00,999.5¶1/15/2024 13:00:00,1001.25",
    "wsj": "Date, Open, High, Low, Close¶01/15/24, 1, 2, 1, 1001.25¶01/12/24, 1, 2, 1, 999.50",
    "barchart": "Time,Open,High,Low,Last,Change,%Chg,Volume¶01/15/2024,1,2,1,1001.25,1,+0.1%,5¶"
    '01/12/2024,1,2,1,999.5,1,-0.2%,5¶"Downloaded from Barchart.com as of 01-16-2024 08:00am CST"',
    "macrotrends": 'Macrotrends Data Download¶X - Historical Prices¶¶"Terms: as is, no warranty"¶¶'
    "date,open,close,volume¶2024-01-12,1,999.5,3¶2024-01-15,1,1001.25,3",
    "stooq": "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>¶"
    "X.US,D,20240112,000000,1,2,1,999.5,5,0¶X.US,D,20240115,000000,1,2,1,1001.25,5,0",
    "finam": "<TICKER>;<PER>;<DATE>;<TIME>;<CLOSE>¶X;D;12/01/24;00:00:00;999.5¶"
    "X;D;15/01/24;00:00:00;1001.25",
    "metatrader 4": "2024.01.12,00:00,999,1002,998,999.5,5¶2024.01.15,00:00,999,1002,998,1001.25,5",
    "ninjatrader": "20240112;999;1002;998;999.5;5¶20240115;999;1002;998;1001.25;5",
    "tradingview": "time,open,high,low,close,Volume MA¶1705069800,1,2,1,999.5,NaN¶"
    "1705329000,1,2,1,1001.25,NaN",
    "dukascopy": "Local time,Open,Close¶12.01.2024 00:00:00.000 GMT+0100,1,999.5¶"
    "15.01.2024 00:00:00.000 GMT+0100,1,1001.25",
    "coingecko": "snapped_at,price,market_cap,total_volume¶2024-01-12 00:00:00 UTC,999.5,1,2¶"
    "2024-01-15 00:00:00 UTC,1001.25,1,2",
    "coinmarketcap": "timeOpen;timeClose;name;open;high;low;close;timestamp¶"
    '"2024-01-15T00:00:00.000Z";"2024-01-15T23:59:59.999Z";"2781";1;2;1;1001.25;"2024-01-15T23:59:59.999Z"¶'
    '"2024-01-12T00:00:00.000Z";"2024-01-12T23:59:59.999Z";"2781";1;2;1;999.5;"2024-01-12T23:59:59.999Z"',
    "cryptodatadownload": "https://www.example.com¶unix,date,symbol,open,close,Volume BTC¶"
    "1705276800000,2024-01-15 00:00:00,X/USD,1,1001.25,3¶1705017600,2024-01-12 00:00:00,X/USD,1,999.5,3",
    "nse": '"Date ","series ","OPEN ","PREV. CLOSE ","ltp ","close ","VALUE "¶'
    '"15-Jan-2024","EQ","1","999.50","1,000.00","1,001.25","12,34,567.00"¶'
    '"12-Jan-2024","EQ","1","990.00","998.00","999.50","12,34,567.00"',
    "euronext": '"Historical Data"¶"From 2024-01-12 to 2024-01-15"¶FR0000000000¶'
    'Date;Open;High;Low;Last;Close;"Number of Shares";vwap¶15/01/2024;1;2;1;3;1001.25;5;6;7¶'
    "12/01/2024;1;2;1;3;999.5;5;6;7",
    "nasdaq nordic": "sep=;¶Date;Bid;Ask;Opening price;Closing price;Average price;¶"
    "2024-01-15;1;2;3;1,001.25;4;¶2024-01-12;1;2;3;999.50;4;",
    "bloomberg": "Security,X US Equity¶Start Date,1/12/2024 0:00¶End Date,1/15/2024 0:00¶Period,D¶,¶"
    "Date,PX_LAST¶1/15/2024,1001.25¶1/12/2024,999.5",
    "datastream": "Start,12/01/2024¶End,15/01/2024¶Frequency,D¶Name,X CORP¶Code,U:X(P)¶CURRENCY,U$¶"
    "12/01/2024,999.5¶15/01/2024,1001.25",
    "compustat": "gvkey,iid,datadate,tic,conm,prccd¶001690,01,20240112,X,X INC,999.5¶"
    "001690,01,20240115,X,X INC,1001.25",
    "crsp's middle quote": "PERMNO,date,TICKER,PRC,RET¶1,20240112,,-999.5,C¶1,20240115,X,1001.25,0.1",
    "ecb": '"DATE","TIME PERIOD","Rate (EXR.D.X)"¶"2024-01-12","12 Jan 2024","999.5"¶'
    '"2024-01-15","15 Jan 2024","1001.25"',
    "sdmx": "KEY,FREQ,TIME_PERIOD,OBS_VALUE,DECIMALS¶EXR.D,D,2024-01-12,999.5,4¶"
    "EXR.D,D,2024-01-15,1001.25,4",
    "eia": "Spot price¶Source: a survey¶Day,Spot Price FOB Dollars per Barrel¶01/15/2024,1001.25¶"
    "01/12/2024,999.5",
    "bundesbank": ";BBEX3.D.X;BBEX3.D.X_FLAGS¶Einheit;X;¶Stand vom;16.01.2024 15:57:00 Uhr;¶"
    "2024-01-12;999,5;¶2024-01-13;.;Kein Wert vorhanden¶2024-01-15;1001,25;",
    "onvista": "Datum;Eröffnung;Hoch;Tief;Schluss;Volumen¶12.01.24;1,00;2,00;1,00;999,50;1.000¶"
    "15.01.24;1,00;2,00;1,00;1.001,25;2.000",
    "boursorama": "date\touv\thaut\tbas\tclot\tvol\tdevise¶12/01/2024 00:00\t1\t2\t1\t999.5\t5\tEUR¶"
    "15/01/2024 00:00\t1\t2\t1\t1001.25\t5\tEUR",
    "investing, russian": '"Дата","Цена","Откр.","Изм. %"¶"15.01.2024","1.001,25","1,00","0,1%"¶'
    '"12.01.2024","999,50","1,00","0,1%"',
    "investing, japanese": "日付け,終値,始値¶2024年01月15日,1001.25,1¶2024年01月12日,999.5,1",
    "investing, korean": '날짜,종가,시가¶2024- 01- 15,"1,001.25",1¶2024- 01- 12,999.50,1',
    "twse": "日期,成交股數,開盤價,收盤價¶113/01/12,5,1,999.5¶113/01/15,5,1,1001.25",
    "tushare": ",ts_code,trade_date,open,close,pre_close¶0,1.SZ,20240115,1,1001.25,2¶"
    "1,1.SZ,20240112,1,999.5,2",
    "quantmod": '"Index" "X.Open" "X.Close" "X.Volume" "X.Adjusted"¶2024-01-12 1 2 3 999.5¶'
    "2024-01-15 1 2 3 1001.25",
    "write.csv": '"","date","X"¶"1",2024-01-12,999.5¶"2",2024-01-15,1001.25',
    "write.table with row numbers": '"date" "X"¶"1" 2024-01-12 999.5¶"2" 2024-01-15 1001.25',
    "polygon": "v,vw,o,c,h,l,t,n¶5,2.5,1,999.5,3,1,1705035600000,7¶5,2.5,1,1001.25,3,1,1705294800000,7",
    "midnight in tokyo": "time,close¶1704985200,999.5¶1705244400,1001.25",
    "write.table": '"Open" "Close"¶"2024-01-12" 1 999.5¶"2024-01-15" 1 1001.25',
    "stata": "date,close¶12jan2024,999.5¶15jan2024,1001.25",
    "excel's long date": 'Date,Close¶"Friday, January 12, 2024",$999.50 ¶'
    '"Monday, January 15, 2024","$1,001.25 "',
    "excel's accounts": "Date;Close¶45303; 999,50 € ¶45306; 1 001,25 € ",
    "swiss": "Datum;Kurs¶12.01.2024;CHF 999.50¶15.01.2024;CHF 1'001.25",
    "numbers": "Table 1¶Date,Close¶12 janv. 2024,999.5¶15 janv. 2024,1001.25",
    "javascript": "date,close¶Fri Jan 12 2024 00:00:00 GMT+0100 (CET),999.5¶"
    "Mon Jan 15 2024 00:00:00 GMT+0100 (CET),1001.25",
    "markdown": "| Date | Close |¶|---|---:|¶| 2024-01-12 | 999.5 |¶| 2024-01-15 | 1001.25 |",
    "aligned": "Date          Close¶2024-01-12    999.5¶2024-01-15   1001.25",
    "comments": "# prices, daily¶# made 2024-01-16¶date,close¶2024-01-12,999.5¶2024-01-15,1001.25",
    "date in parts": "Year,Month,Day,Close¶2024,1,12,999.5¶2024,1,15,1001.25",
    "dates across": "Ticker,2024-01-12,2024-01-15¶X,999.5,1001.25",
    "a repeated row": "Date,Close¶2024-01-12,999.5¶2024-01-15,1001.25¶2024-01-15,1001.25",
    "statistics below": "Date,Close¶2024-01-12,999.5¶2024-01-15,1001.25¶¶Highest:,1001.25¶Mean,1000",
    "investing's old footer": 'Date,Price,Open¶"Jan 15, 2024",1001.25,1¶"Jan 12, 2024",999.5,1¶¶'
    '"","Highest:1,001.25","Lowest:999.50","Difference:1.75","Change %:0.2"',
    "a count below": "Date,Close¶2024-01-12,999.5¶2024-01-15,1001.25¶(2 rows affected)",
    "a source below": "Date,Close¶2024-01-12,999.5¶2024-01-15,1001.25¶Source: a bank, 2024",
    "bid and ask": "Date,Bid,Ask¶2024-01-12,999,1000¶2024-01-15,1001,1001.5",
}

# A closes at 10.5 and 11, and B at 20 and 21.5, on the same two days.
TWO_ASSETS = {
    "by ticker": "Ticker,A,A,B,B¶Price,Open,Close,Open,Close¶Date,,,,¶2024-01-12,1,10.5,1,20¶"
    "2024-01-15,1,11,1,21.5",
    "merged cells": ",A,,B,¶Date,Open,Close,Open,Close¶2024-01-12,1,10.5,1,20¶2024-01-15,1,11,1,21.5",
    "bloomberg": ",A,B¶,Last Price,Last Price¶Dates,PX_LAST,PX_LAST¶1/12/2024,10.5,20¶"
    "1/15/2024,11,21.5",
    "side by side": "A,,,B,¶Date,PX_LAST,,Date,PX_LAST¶2024-01-12,10.5,,2024-01-10,18¶"
    "2024-01-15,11,,2024-01-12,20¶,,,2024-01-15,21.5",
    "side by side, one header": "Date,A,Date,B¶2024-01-12,10.5,2024-01-10,18¶"
    "2024-01-15,11,2024-01-12,20¶,,2024-01-15,21.5",
    "pandas' second date": "Date,A,Date.1,B¶45303,10.5,45301,18¶45306,11,45303,20¶,,45306,21.5",
    "quantmod": "Index,A.Close,A.Adjusted,B.Close,B.Adjusted¶2024-01-12,1,10.5,1,20¶"
    "2024-01-15,1,11,1,21.5",
    "flattened": "Date,Close_A,Close_B,Volume_A,Volume_B¶2024-01-12,10.5,20,5,5¶"
    "2024-01-15,11,21.5,5,5",
    "brackets": "Date,Close (A),Close (B)¶2024-01-12,10.5,20¶2024-01-15,11,21.5",
    "datastream": "Name,A INC,B INC¶Code,A,B¶CURRENCY,U$,U$¶12/01/2024,10.5,20¶15/01/2024,11,21.5",
    "melted": "date,variable,value¶2024-01-12,A,10.5¶2024-01-15,A,11¶2024-01-12,B,20¶"
    "2024-01-15,B,21.5",
    "an unknown word for asset": "Firma;Datum;Kurs¶A;12.01.2024;10,5¶A;15.01.2024;11¶"
    "B;12.01.2024;20¶B;15.01.2024;21,5",
    "a late listing": "Date,A,B¶2024-01-11,10,¶2024-01-12,10.5,20¶2024-01-15,11,21.5",
    "ecb": "Date,A,Old,B,¶2024-01-15,11,N/A,21.5,¶2024-01-12,10.5,N/A,20,",
    "days of the week": "No.,Date,Day,A,B¶1,2024-01-12,Fri,10.5,20¶2,2024-01-15,Mon,11,21.5",
    "year and month beside": "Date,Year,Month,A,B¶2024-01-12,2024,1,10.5,20¶2024-01-15,2024,1,11,21.5",
    "dates last": "A,B,Date¶10.5,20,20240112¶11,21.5,20240115",
}

# X trades at 999.5 at 09:30:00 and at 1001.25 at 14:30:01.5, on 15 January 2024.
TICKS = {
    "taq": "DATE,TIME_M,EX,SYM_ROOT,SYM_SUFFIX,TR_SCOND,SIZE,PRICE,TR_CORR¶"
    "20240115,9:30:00.000000000,N,X,,@ F,5,999.5,00¶20240115,14:30:01.500000000,N,X,,,5,1001.25,00",
    "sas dates": "SYMBOL,DATE,TIME,PRICE¶X,15JAN2024,9:30:00,999.5¶X,15JAN2024,14:30:01.5,1001.25",
    "sas stamps": "DT,PRICE¶15JAN2024:09:30:00,999.5¶15JAN2024:14:30:01.5,1001.25",
    "kdb": "time,sym,price¶2024.01.15D09:30:00.000000000,X,999.5¶"
    "2024.01.15D14:30:01.500000000,X,1001.25",
    "tick history": "#RIC,Domain,Date-Time,Type,Price,Volume¶"
    "X,Market Price,2024-01-15T09:30:00.000000000Z,Trade,999.5,5¶"
    "X,Market Price,2024-01-15T14:30:01.500000000Z,Trade,1001.25,5",
    "databento": "ts_recv,ts_event,rtype,instrument_id,action,side,price,size,symbol¶"
    "1705311000000000009,1705311000000000000,0,7,T,A,999500000000,5,X¶"
    "1705329001500000009,1705329001500000000,0,7,T,N,1001250000000,5,X",
    "polygon": "ticker,conditions,correction,exchange,id,price,sip_timestamp,size¶"
    'X,"14,41",0,11,1,999.5,1705311000000000000,5¶X,,0,11,2,1001.25,1705329001500000000,5',
    "binance": "1,999.5,1,999.5,1705311000000,True,True¶2,1001.25,1,1001.25,1705329001500,False,True",
    "bybit": "timestamp,symbol,side,size,price,tickDirection¶1705311000,X,Buy,1,999.5,PlusTick¶"
    "1705329001.5,X,Sell,1,1001.25,MinusTick",
    "histdata": "20240115 093000000,999,1000,0¶20240115 143001500,1001,1001.5,0",
    "truefx": "X,20240115 09:30:00.000,999,1000¶X,20240115 14:30:01.500,1001,1001.5",
    "metatrader": "<DATE>\t<TIME>\t<BID>\t<ASK>\t<LAST>\t<VOLUME>\t<FLAGS>¶"
    "2024.01.15\t09:30:00.000\t999\t1000\t\t\t6¶2024.01.15\t14:30:01.500\t\t1003.5\t\t\t4",
    "twelve hours": "Time,Price¶1/15/2024 9:30:00 AM,999.5¶1/15/2024 2:30:01.5 PM,1001.25",
    "german": "Datum;Uhrzeit;Kurs¶15.01.2024;09:30:00;999,5¶15.01.2024;14:30:01,5;1.001,25",
    "serials": "Time,Price¶45306.3958333333,999.5¶45306.6041840278,1001.25",
    "fractions of a day": "Date,Time,Price¶45306,0.3958333333,999.5¶45306,0.6041840278,1001.25",
    "numbered rows": ",time,price¶0,2024-01-15 09:30:00,999.5¶1,2024-01-15 14:30:01.5,1001.25",
}


@pytest.fixture
def save(tmp_path):
    def save(text):
        (tmp_path / "X.csv").write_text(text.replace("¶", "\n") + "\n", encoding="utf-8")
        return tmp_path / "X.csv"

    return save


DAYS = [pd.Timestamp("2024-01-12"), pd.Timestamp("2024-01-15")]


@pytest.mark.parametrize("name", ONE_ASSET)
def test_one_asset(save, name):
    path = save(ONE_ASSET[name])
    prices = cd.read_prices(path)
    assert prices.to_numpy().tolist() == [[999.5], [1001.25]]
    assert prices.index.tolist() == DAYS
    assert kind_of(path) == "prices"


@pytest.mark.parametrize("name", TWO_ASSETS)
def test_two_assets(save, name):
    path = save(TWO_ASSETS[name])
    prices = cd.read_prices(path)
    assert prices.to_dict("list") == {"A": [10.5, 11], "B": [20, 21.5]}
    assert prices.index.tolist() == DAYS
    assert kind_of(path) == "prices"


@pytest.mark.parametrize("name", TICKS)
def test_ticks(save, name):
    path = save(TICKS[name])
    ticks = cd.read_ticks(path)
    assert ticks["time"].dt.tz_localize(None).tolist() == [
        pd.Timestamp("2024-01-15 09:30"),
        pd.Timestamp("2024-01-15 14:30:01.5"),
    ]
    assert ticks[["asset", "price"]].to_numpy().tolist() == [["X", 999.5], ["X", 1001.25]]
    assert kind_of(path) == "ticks"


def test_real_exports(mirror, tmp_path):
    """Each under the name that its vendor gave it, which may be all that names the asset."""
    for export in json.loads((mirror / "exports/index.json").read_text(encoding="utf-8")):
        path, truth = tmp_path / export["path"].split("/")[-1], export["truth"]
        path.write_bytes((mirror / "exports" / export["file"]).read_bytes())
        found = summarize(path, **({"column": "PRC"} if "crsp" in export["file"] else {}))
        if not any("only in the repo" in q or "not name" in q for q in export["quirks"]):
            assert found["assets"] == truth["assets"]
        assert found["rows"] == truth["rows"]
        for end in ("first", "last"):
            close = truth[f"{end}_close"]
            assert found[end] == truth[f"{end}_date"]
            assert found[f"{end}_values"] == (
                close if isinstance(close, dict) else {found["assets"][0]: close}
            )
        if found["kind"] == "prices":
            assert (
                cd.read_prices(path).size
                == truth["rows"] * (1 if "long" in export["file"] else len(truth["assets"]))
                - truth["missing_closes"]
            )


def test_real_crsp_prices_move_as_their_total_returns_do(mirror):
    path = mirror / "exports/crsp_monthly_long.csv"
    returns = pd.read_csv(path).pivot(index="DATE", columns="PERMNO", values="RET")[1:]
    assert cd.read_prices(path).pct_change()[1:].to_numpy() == pytest.approx(returns.to_numpy())
