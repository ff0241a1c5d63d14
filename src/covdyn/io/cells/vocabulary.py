"""What vendors call their columns, in the languages of the common exports.

Headers are compared by `key`. Within a role, the earlier name is preferred.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from covdyn._errors import InputError

_NO_DECOMPOSITION = str.maketrans("\u0131łđø", "ildo")
_UNIT = re.compile(r"(?<=\S) *[(\[][^()\[\]]*[)\]]$")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """In lower case, without accents or punctuation."""
    decomposed = unicodedata.normalize("NFKD", text.casefold()).translate(_NO_DECOMPOSITION)
    return "".join(character for character in decomposed if character.isalnum())


def _names(text: str) -> tuple[str, ...]:
    return tuple(plain(word) for word in text.split())


STAMP = _names(
    "timestamp datetime dt opentime gmttime localtime ts index tsevent siptimestamp transacttime "
    "unix unixtime epoch windowstart timeutc utc datetimeutc timestamputc "
    "zeitstempel datahora candlebegintime"
)
DATE = _names(
    "date data day tradedate asof asofdate dates observationdate exchangedate tradingdate "
    "tradingday pricedate "
    "datadate dlycaldt mthcaldt caldt dtyyyymmdd yyyymmdd refdate snappedat timeperiod datum fecha "
    "dato päivämäärä pvm tarih tanggal tarikh ngày dag дата ημερομηνία 日期 交易日期 日付 "
    "日付け 年月日 날짜 일자 วันที่ วันเดือนปี تاريخ التاريخ תאריך"
)
CLOCK = _names(
    "time timem hora tradetime zeit uhrzeit heure ora czas godzina tijd saat время "
    "时间 時間 時刻 시간"
)
CALENDAR = _names("year quarter month week weekday day dayofweek jahr monat")
SYMBOL = _names(
    "symbol ticker asset stocksymbol symroot sym ric permno instrument pair tic tscode secid "
    "security stock code stockcode tickersymbol símbolo symbole ativo código тикер "
    "股票代码 证券代码 "
    "代码 證券代號 銘柄コード コード 종목코드 isin cusip gvkey "
    "rawsymbol instrumentid securityid assetid symbolid productid conid instrumenttoken figi sedol"
)
# These name the assets only if no column of symbols does.
NAME = _names("name company nome nombre nom nazwa 名称 股票名称 종목명")
ADJUSTED = _names(
    "adjclose adjustedclose closeadj adjusted adjustedclosingprice adjprice adjustedprice "
    "adjustedcloseprice adjcloseprice splitadjustedclose splitadjustedprice "
    "closeadjusted adjustmentclose cierreajustado fechamentoajustado 調整後終値 수정종가"
)
CLOSE = _names(
    "close closelast closeprice closingprice closing pxlast priceclose prc dlyprc mthprc prccd "
    "prccm trdprc1 schluss schlusskurs zuletzt letzter último últ fechamento fecho cierre "
    "clôture clot "
    "dernier chiusura zamknięcie ostatnio slot slotkoers laatste senaste stängning "
    "slutkurs viimeisin kapaniş şimdi son terakhir lầncuối đóngcửa закрытие ценазакрытия "
    "τελευταία 收盘价 收盘 收盤價 收盤 收市 終値 종가 ล่าสุด ราคาล่าสุด اخرسعر שער"
)
PRICE = _names(
    "price last tradeprice lastprice lasttrade lasttradedprice ltp settle settlement "
    "settlementprice obsvalue nav navpershare "
    "kurs preis preço precio prix cours prezzo cena koers pris fiyat harga "
    "цена 价格 成交价 価格 가격 현재가"
)
MID = _names("mid midquote midprice midpoint")
OPEN = _names(
    "open openprice opening pxopen abe abertura apertura eröffnung eröffn erster ouverture ouv "
    "otwarcie öppning öppen açiliş pembukaan mở откр открытие 开盘价 开盘 開盤價 開盤 開市 始値 "
    "시가"
)
# The national best comes before a venue's own quote.
BID = _names("bestbid bestbidprice nbb nbbobid natbestbid bid bidprice bidpx bidpx00 pxbid")
ASK = _names(
    "bestask bestofr bestoffer bestaskprice bestofferprice nbo nbboask natbestofr "
    "ask ofr offer askprice offerprice askpx askpx00 pxask"
)
SIZE = _names("size tradesize tradevolume qty quantity shares volume")
EXCHANGE = _names("ex exchange venue")
CONDITION = _names("trscond cond salecondition condition conditions saleconditions tradeconditions")
CORRECTION = _names("trcorr corr tradecorrectionindicator correction")
SUFFIX = _names("symsuffix")  # TAQ's share class
RETURN = _names("ret return returns dlyret mthret logreturn logret dailyreturn rendite retorno")
# New shares for each old one, on the day of a split.
SPLIT = _names("splitcoefficient splitratio splitfactor stocksplits split splits")
# Cumulative factors: an adjusted price is the quoted one over a divisor, times a multiplier.
DIVISOR = _names("cfacpr dlycumfacpr mthcumfacpr ajexdi ajexm cumulativedivisor")
MULTIPLIER = _names("trfd trfm cumulativemultiplier")
# Neither an asset's name nor its price.
OTHER = _names(
    "high low min max vol change chg var side closetime id tradeid isbuyermaker highprice lowprice "
    "pxhigh pxlow pxvolume turnover tickvol openint openinterest dividends stocksplits marketcap "
    "sharesoutstanding "
    "totalvolume vwap bidsiz bidsize asksiz asksize ofrsiz máxima mínima máximo mínimo hoch tief "
    "volumen plushaut plusbas massimo minimo najwyższy najniższy wolumen yüksek düşük макс мин "
    "объём 最高价 最低价 最高 最低 成交量 成交额 前收盘 涨跌幅 高値 安値 出来高 고가 저가 거래량"
)

TIMES = STAMP + DATE + CLOCK
PRICES = ADJUSTED + CLOSE + PRICE + MID
FIELDS = frozenset(PRICES + OPEN + BID + ASK + SIZE + RETURN + OTHER)
KNOWN = FIELDS | {*TIMES, *SYMBOL, *NAME, *EXCHANGE, *CONDITION, *CORRECTION, *SUFFIX}
# Beside a price, these change nothing about what a row is. They do not stop a header from being
# an asset's name, as the words above do.
HARMLESS = frozenset(
    _names(
        "amount value quotevolume quoteassetvolume quoteqty basevolume count trades numtrades "
        "numberoftrades tradecount transactions n vw wap barcount average takerbuyvolume "
        "takerbuyquotevolume takerbuybaseassetvolume takerbuyquoteassetvolume ignore isbestmatch "
        "aggtradeid firsttradeid lasttradeid orderid buyerid sellerid brokerid matchid trdmatchid "
        "direction tickdirection aggressor sequence sequencenumber seq seqnum trseqnum quseqnum "
        "trid tape trfid trftimestamp participanttimestamp parttime tsrecv tsindelta publisherid "
        "channelid depth flags spread per bidsz00 asksz00 bidct00 askct00 offersize bestbidsize "
        "bestasksize bestoffersize bestbidsiz bestasksiz bidex askex adjopen adjhigh adjlow "
        "adjvolume dividend dividendamount divcash capitalgains pctchange changepercent "
        "prevclose preclose previousclose conm comnam shrout shrcd exchcd siccd permco retx cshtrd "
        "cshoc prchd prcld prcod bidlo askhi openprc cfacshr"
    )
    + CALENDAR
)


def like_id(header: str) -> bool:
    if re.fullmatch(
        r"(?:company|firm|stock|fund|security|asset)(?:no|nr|num|number)", plain(header)
    ):
        return True
    return re.search(r"(?:^|[\W_])(?i:id|code|key|token)$|[a-z](?:Id|ID|Code)$", header) is not None


def is_harmless(header: str) -> bool:
    return key(header) in KNOWN or plain(header) in HARMLESS


def key(header: str) -> str:
    """Also without a unit, as in "Close (USD)", or a number, as in "4. close"."""
    whole = plain(header)
    if whole in KNOWN:
        return whole
    bare = plain(re.sub(r"^\d[a-z]?\. ", "", _UNIT.sub("", header)))
    if bare in CLOSE + PRICE and "adj" in whole:
        return ADJUSTED[0]
    return bare if bare in KNOWN else whole


def spelled_out(header: list[str]) -> list[str]:
    """The single letters that web services give to a bar's fields. In capitals they are tickers."""
    letters = {"t": "time", "o": "open", "h": "high", "l": "low", "c": "close", "v": "volume"}
    if not set("ohlc") <= set(header):
        return header
    return [letters.get(name, name) for name in header]


def like_ticker(header: str) -> bool:
    """LOW, DAY, SON and SYM are tickers as well as names of columns."""
    return re.fullmatch(r"[A-Z]{1,4}", header) is not None


def find(header: Sequence[str], names: Sequence[str]) -> int | None:
    """The position of the first of `names` that is in the header."""
    keys = [key(name) for name in header]
    for name in names:
        places = [j for j, found in enumerate(keys) if found == name] if name in keys else []
        if len(places) > 1:
            places = [j for j in places if plain(header[j]) == name] or places
        if len(places) > 1:
            raise InputError(
                f"several columns are named {header[places[0]]!r}; each needs a name of its own"
            )
        if places:
            return places[0]
    return None


def find_price(header: Sequence[str], names: Sequence[str]) -> int | None:
    """As `find`, but a ticker among tickers, such as SON or NAV, is not the price."""
    found = find(header, names)
    if found is None or not like_ticker(header[found]) or header[found] in ("LAST", "PRC"):
        return found
    others = [name for j, name in enumerate(header) if j != found]
    keys = [key(name) for name in others if not (like_ticker(name) and key(name) in PRICES)]
    unknown = sum(name not in KNOWN for name in keys if name)
    return found if unknown <= sum(name in FIELDS for name in keys) else None
