"""Made-up tables in the layouts that people type and download, each with what it should be read as."""

import csv
import io

import numpy as np
import openpyxl

STARTS = range(15, 50, 5)
WOMEN = (1820, 1610, 1490, 1230, 1080, 870, 720)
BIRTHS = (160, 340, 310, 210, 130, 50, 12)
RATES = (0.088, 0.211, 0.208, 0.171, 0.120, 0.057, 0.017)
BY_ORDER = np.array([[60, 70, 30, 10, 3, 1, 0], [20, 70, 55, 20, 6, 2, 0], [8, 71, 123, 141, 111, 54, 17]])


def lines(header, line, after="", **more):
    """One line for each age group. {a} and {z} are its ends, {w} its women, {b} births, {r} and {k} rates."""
    body = [
        line.format(
            a=a, z=a + 4, e=a + 5, m=a + 2.5, i=at + 1, w=w, b=b, r=r, k=round(1000 * r), o=BY_ORDER[:, at],
            p=BY_ORDER[:, at] / 1000, **{name: values[at] for name, values in more.items()},
        )
        for at, (a, w, b, r) in enumerate(zip(STARTS, WOMEN, BIRTHS, RATES, strict=True))
    ]  # fmt: skip
    return "\n".join(filter(None, [header, *body, after])) + "\n"


def save(folder, name, text):
    """A name that ends in .xlsx makes a workbook of the CSV text."""
    path = folder / (name if name.endswith((".xlsx", ".txt")) else f"{name}.csv")
    if path.suffix != ".xlsx":
        path.write_text(text, encoding="utf-8")
        return path
    book = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(text)):
        book.active.append([float(c) if c.replace(".", "", 1).isdigit() else c or None for c in row])
    book.save(path)
    return path


PLAIN = "{a}-{z},{w},{b}"
SEMICOLONS = "{a}-{z};{w};{b}"
HEAD = "age,women,births"

# All give WOMEN and BIRTHS.
COUNTS = {
    "English": lines("Age group,Number of women,Births", PLAIN, "Source: made up"),
    "wordy": lines("Age of mother (years),No. of women,Live births in the last 12 months", PLAIN),
    "census": lines("Age Group,Total Females,Births last year", PLAIN, "Total,8820,1212"),
    "snake case": lines("age_group,n_women,n_births", PLAIN),
    "capitals": lines("AGEGRP,FEMALE POPULATION 2011,BIRTHS 2011", PLAIN),
    "French": lines("Groupe d'âges;Femmes;Naissances", SEMICOLONS),
    "French in full": lines(
        "Tableau 3 : Fécondité\n\nÂge de la mère;Effectif des femmes;Naissances des 12 derniers mois",
        "{a} à {z} ans;{w:,};{b}",
        "Ensemble;8 820;1 212\nSource : RGPH, 2014",
    ).replace(",", "\u202f"),
    "Spanish": lines(
        "Grupo de edad;Mujeres;Nacidos vivos en el último año",
        "De {a} a {z} años;{w:,};{b}",
        "Fuente: INE",
    ).replace(",", "."),
    "units in brackets": lines(f"{HEAD}\n(years),(number),(last 12 months)", PLAIN),
    "bare units": lines("Age,Women,Births\nyears,number,number", PLAIN),
    "padded source": lines(HEAD, PLAIN, "Source: Census 2011,,"),
    "source with commas": lines(HEAD, PLAIN, "Source: Office of Statistics, Census, 2011, Table 4, p. 3"),
    "source as wide as the table": lines(HEAD, PLAIN, "Source: Census, 2011, 4"),
    "footnotes": lines("Age,Women,Births*", PLAIN, "* Provisional figures\nRevised in May"),
    "hundreds": lines(
        "Age,Women (hundreds),Births (male and female)", "{a}-{z},{h},{b}", h=np.divide(WOMEN, 100)
    ),
    "times 1000": lines("Age,Women (x1000),Births", "{a}-{z},{h},{b}", h=np.divide(WOMEN, 1000)),
    "lined up.txt": lines("Age group   Number of women   Births", "{a}-{z}       {w}   {b}"),
    "ages in the head of the births": lines("Age,Women,Births (mothers of 15-49 years)", PLAIN),
    "lower bounds": lines(HEAD, "{a},{w},{b}"),
    "middles": lines(HEAD, "{m},{w},{b}"),
    "exact bounds": lines(HEAD, "{a}-{e},{w},{b}"),
    "cut in R": lines('"","age","women","births"', '"{i}","[{a},{e})",{w},{b}'),
    "Eurostat ages": lines(HEAD, "Y{a}-{z},{w},{b}"),
    "thousands marked": lines(HEAD, '{a}-{z},"{w:,}",{b}'),
    "in thousands": lines("Age,Women (thousands),Births", "{a}-{z},{t:.2f},{b}", t=np.divide(WOMEN, 1000)),
    "thousands as a unit": lines(f"{HEAD}\n,('000),", "{a}-{z},{t:.2f},{b}", t=np.divide(WOMEN, 1000)),
    "total in another column": lines(f"area,{HEAD}", "North," + PLAIN, "Total,,8820,1212"),
    "all of 15-49": lines(HEAD, PLAIN, "15-49,8820,1212"),
    "with its rates": lines("Age,Women,Births,ASFR", "{a}-{z},{w},{b},{k}", "TFR,,,4.36"),
    "whole population": lines(
        "Age,Males,Females,Births\n0-14,5200,5100,", "{a}-{z},900,{w},{b}", "50+,2000,2300,-"
    ),
    "age not stated": lines(HEAD, PLAIN, "Not stated,12,3"),
    "Markdown": lines("| Age | Women | Births |\n|---|---|---|", "| {a}-{z} | {w} | {b} |"),
    "tabs.txt": lines("Births and women, by age\nAge group\tWomen\tBirths", "{a} – {z}\t{w}\t{b}"),
    "sheet.xlsx": lines(
        "Table 2. Births\n\nAge group,Number of women,Number of births\n(years),(number),(number)",
        PLAIN,
        "Total,8820,1212\nSource: made up",
    ),
}

# All give RATES, for the whole.
RATES_ALONE = {
    "per woman": lines("age,asfr", "{a}-{z},{r}"),
    "per thousand": lines("Age group,ASFR", "{a}-{z},{k}", "TFR,4.36"),
    "stated": lines('Age,"Births per 1,000 women"', "{a}-{z},{k}"),
    "per hundred": lines("Age,Fertility rate (%)", "{a}-{z},{h:.1f}", h=np.multiply(RATES, 100)),
    "unit row": lines("Age,Rate\n(years),(per 1000)", "{a},{k}"),
    "French": lines("Âge;Taux de fécondité (‰)", "{a}-{z} ans;{k},0", "ISF;4,4"),
    "Spanish": lines("Edad;Tasa específica de fecundidad", "{a} a {z};0,{k:03}", "TGF;4,4"),
    "textbook": lines("Age (x),nFx", "{a},{r}"),
    "with errors": lines("Age,Rate,SE,Lower,Upper", "{a}-{z},{k},{i},{i},300"),
    "open ends": lines("Age,Rate", "{a}-{z},{k}")
    .replace("15-19", "Under 20")
    .replace("45-49", "45 and over"),
    "woman-years": lines("Age,Births,Woman-years", "{a}-{z},{t:.2f},2500.0", t=np.multiply(RATES, 2500)),
    "survey report": lines(
        "Table 5.1 Current fertility\nAge group,Urban,Rural,Total",
        "{a}-{z},{o[2]},{k},{k}",
        "TFR (15-49),2.6,4.4,4.4\nGFR,90,150,150\nNote: Rates are per 1000 women",
    ).replace(",17\n", ",[17]\n"),
    "report.xlsx": lines("Age-specific fertility rates\nAge,North,South,All", "{a}-{z},{o[2]},{k},{k}"),
    "ages across": "Age-specific fertility rates (births per 1000 women)\n"
    "Index,Country,Year,15-19,20-24,25-29,30-34,35-39,40-44,45-49\n1,Utopia,2020,88,211,208,171,120,57,17\n",
    "United Nations": lines(
        "LocID,Location,Variant,Time,AgeGrp,AgeGrpStart,AgeGrpSpan,ASFR,PASFR,Births",
        "4,Utopia,Medium,2020,{a}-{z},{a},5,{k},{i},{t}",
        t=np.divide(BIRTHS, 8),
    ),
    "database.txt": lines(
        "Utopia, Period fertility rates\nLast modified: 01/01/2020\nYear  Age  ASFR", "2020  {a}-{z}  {r}"
    ),
}

WIDE = "{a}-{z},{p[0]},{p[1]},{p[2]}"
PER_THOUSAND = "{a}-{z},{o[0]},{o[1]},{o[2]}"


def long_orders(header, names, line="{a}-{z},%s,{p[%d]}"):
    return header + "\n" + "".join(lines("", line % (name, at)) for at, name in enumerate(names))


# All give BY_ORDER per 1,000 women.
SCHEDULES = {
    "numbers": lines("age,1,2,3+", WIDE),
    "ordinals": lines("Age of mother,1st,2nd,3rd and over,Total", WIDE + ",{r}"),
    "words": lines("Age,First births,Second births,Third or higher", WIDE),
    "prefixed": lines("age,order_1,order_2,order_3plus", WIDE),
    "from R": lines("age,X1,X2,X3.", WIDE),
    "French": lines("Taux pour 1000 femmes\nÂge,Rang 1,Rang 2,Rang 3 et plus", PER_THOUSAND).replace(
        ",0,", ",-,"
    ),
    "Spanish": lines("Edad de la madre,Orden 1,Orden 2,Orden 3 y más", WIDE, "Fuente: INE"),
    "two header rows": lines("Age,Birth order,,,Total\n,1,2,3+,", WIDE + ",{r}"),
    "two header rows.xlsx": lines("Rates by order\nAge,Birth order,,\n,1,2,3+", PER_THOUSAND),
    "lower bounds": lines("age,1,2,3+", "{a},{p[0]},{p[1]},{p[2]}"),
    "births and women": lines("Age,Women,1,2,3+", "{a}-{z},1000,{o[0]},{o[1]},{o[2]}"),
    "long": long_orders("Age group,Birth order,ASFR", ("First", "Second", "Third and higher")),
    "long in French": long_orders("Âge,Rang de naissance,Taux", ("1er", "2e", "3 ou plus")),
    "long with women": long_orders("age,order,births,women", ["1", "2", "3+"], "{a}-{z},%s,{o[%d]},1000"),
}

# All give 29, 16, 17 and 4 conceptions in the first four cycles, and 7 women still waiting.
CYCLES = "1,29\n2,16\n3,17\n4,4\n>4,7\n"
MONTHS = "0,29\n1,16\n2,17\n3,4\n>3,7\n"
WAITS = {
    "English": f"Cycle,Number of women\n{CYCLES}Total,73\nSource: made up\n",
    "wordy": f"Time to conception (months),Frequency\n{MONTHS}",
    "French": f"Délai (mois),Effectif\n{MONTHS}",
    "Spanish": f"Ciclos,Número de mujeres\n{CYCLES}",
    "units": f"cycles,n\n(from 1),(women)\n{CYCLES}",
}

STRATIFIED = "stratum,population,area,age,women,births\n" + "".join(
    lines("", f"{stratum},{size},{area},{{a}}-{{z}},{{w}},{{t}}", t=np.floor_divide(BIRTHS, fewer))
    for stratum, size in (("A", 30_000), ("B", 90_000))
    for area, fewer in (("urban", 2), ("rural", 1 + (stratum == "B") * 2))
)
# Every seventh is a man, whose births are coded 9. One woman has twins.
CENSUS_BIRTHS = [(at % 11 == 0 and 12 < at % 45 < 30) * (1 + (at == 22)) for at in range(900)]
CENSUS = "serial,sex,age,births,perwt\n" + "".join(
    f"{at},{1 + bool(at % 7)},{10 + at % 45},{births if at % 7 else 9},{1 + at % 4}\n"
    for at, births in enumerate(CENSUS_BIRTHS)
)
SERIES = (
    "Country,Region,Year1,Year2,Age,AgeInt,AgeDef,ASFR,ASFR1,ASFR2,ASFR3,ASFR3P,ASFR4P,RefCode,Split\n"
    + "".join(
        lines(
            "",
            f"UTO,.,{year},{year},{{a}},5,{ages},{{r}},{{p[{first}]}},{{p[1]}},.,{{p[2]}},.,{code},{split}",
        )
        for year, ages, first, code, split in (
            (2014, "ARDY", 0, "UTO_1", 0),
            (2015, "ARDY", 1, "UTO_1", 0),
            (2015, "ACY", 1, "UTO_2", 1),
            (2015, "ACY", 0, "UTO_3", 0),
        )
    )
)
BY_YEAR = "country,year,age,rate\n" + "".join(
    lines("", f"{country},{year},{{a}}-{{z}},{{t}}", t=np.multiply(RATES, level))
    for country, year, level in (("A", 2010, 1), ("A", 2020, 0.5), ("B", 2010, 1.25))
)
WITH_SETTINGS = {
    "domain": (STRATIFIED, {"where": "area = 'rural'"}),
    "crossed": (STRATIFIED, {"by": "stratum*area", "where": "not (area = 'rural' and stratum = 'B')"}),
    "census": (CENSUS, {"survey__weight": "perwt", "where": "sex = 2"}),
    "series": (SERIES, {}),
    "one series": (SERIES, {"where": "RefCode = 'UTO_1'"}),
    "countries and years": (BY_YEAR, {}),
    "one country": (BY_YEAR, {"where": "country = 'A'"}),
    "one column": (RATES_ALONE["survey report"], {"where": "\"group\" = 'Urban'"}),
    "filled down": (
        "smokes,site,cycles,count\nyes,a,1,5\n,a,2,3\n,a,>2,1\nno,a,1,9\n,b,2,4\n,b,>2,2\nTotal,,Total,24\n",
        {"by": "smokes*site", "where": "smokes = 'no'"},
    ),
}

CUMULATED = np.cumsum(RATES) * 5
# Each with the words of its error.
REFUSED = {
    "births of three years": (
        lines("Age,Women,Births in the last 3 years", PLAIN),
        "not the births of one year",
    ),
    "period in a footnote": (lines(HEAD, PLAIN, "Note: births in the last 3 years"), "last 3 years"),
    "thousands in a footnote": (lines(HEAD, PLAIN, "Note: women in thousands"), "speaks of thousands"),
    "boys": (lines("Age,Women,Births (boys)", PLAIN), "boys alone"),
    "first births": (lines("Age,Women,Births (first)", PLAIN), "first births alone"),
    "half a year": (lines("Age,Women,Births (Jan-Jun)", PLAIN), "jan jun"),
    "a bare period": (lines("Age,Women,Number of births (3 years)", PLAIN), "3 years"),
    "a period in words": (lines("Âge;Femmes;Naissances (cinq ans)", SEMICOLONS), "cinq ans"),
    "a named period": (lines("Edad;Mujeres;Nacimientos (quinquenio)", SEMICOLONS), "quinquenio"),
    "births by sex alone": (lines("Age,Women,Male births,Female births", "{a}-{z},{w},{b},{b}"), "together"),
    "five years as a unit": (lines(f"{HEAD}\n(years),(number),(last 5 years)", PLAIN), "last 5 years"),
    "period in the title": (lines(f"Births in the 36 months before the survey\n{HEAD}", PLAIN), "36 months"),
    "span of years": (lines("Age,Women,Births 2015-2019", PLAIN), "2015-2019"),
    "ever born": (lines("Age,Women,Children ever born", "{a}-{z},{w},{w}"), "is cumulative"),
    "both sexes": (lines("Age,Population,Births", PLAIN), "may count men"),
    "shares of women": (lines("Age,Women (%),Births", "{a}-{z},14,{i}"), "shares or rates"),
    "thousands in the title": (lines(f"Women in thousands\n{HEAD}", PLAIN), "title speaks of thousands"),
    "two years of births": (
        lines("Age,Women,Births 2010,Births 2020", PLAIN + ",{b}"),
        "could each be the births",
    ),
    "swapped": (lines(HEAD, "{a}-{z},{b},{w}"), "more than the women"),
    "upper bounds": (lines(HEAD, "{z},{w},{b}"), "a gap or an overlap"),
    "codes of ages": (lines(HEAD, "{i},{w},{b}"), "codes of age groups"),
    "an age become a date": (lines(f"{HEAD}\nOct-14,2000,3", PLAIN), "turns 10-14 into a date"),
    "subheadings": (lines(f"{HEAD}\nUrban,,", PLAIN) + lines("Rural,,", PLAIN), '"Urban" is not an age'),
    "subheadings of rates": (lines("age,rate\nUrban,", "{a}-{z},{k}"), '"Urban" is not an age'),
    "open last age": (lines(HEAD, PLAIN).replace("45-49", "45+"), "has no end"),
    "unknown heads above units": (
        lines("Alter,Frauen,Geburten\n(years),(number),(number)", PLAIN, "Source: Amt, Berlin, Tabelle"),
        r"\(Alter, Frauen, Geburten\)",
    ),
    "ages across, no title": (
        "item,15-19,20-24,25-29,30-34,35-39\nWomen,9,9,9,9,9\nBirths,1,2,2,1,1\n",
        "run across the header",
    ),
    "cumulative": (lines("age,rate", "{a}-{z},{c:.3f}", c=CUMULATED), "they are cumulative"),
    "cumulative by name": (
        lines("Age,Cumulative fertility", "{a}-{z},{c:.3f}", c=CUMULATED),
        "is cumulative",
    ),
    "cumulative by order": (
        lines("age,1,2", "{a}-{z},{c:.3f},{c:.3f}", c=CUMULATED / 5),
        "they are cumulative",
    ),
    "shares of births": (lines("age,rate", "{a}-{z},{s:.1f}", s=np.divide(RATES, 0.00872)), "add up to 100"),
    "rates for five years": (
        lines("age,rate", "{a}-{z},{s:.2f}", s=np.multiply(RATES, 4.5)),
        "no population has",
    ),
    "per woman, said per 1,000 twice": (lines("age,rate", "{a}-{z},{k}000"), "more than one birth"),
    "births by order alone": (lines("Live births by order\nAge,1,2,3+", PER_THOUSAND), "numbers of births"),
    "parity": (long_orders("age,parity,rate", "012"), 'name it "order"'),
    "women at risk": ("Cycle,Women,Conceptions\n1,73,29\n2,44,16\n3,28,17\n", '"Conceptions"'),
    "numbered women": ("n,cycles\n1,3\n2,1\n3,1\n4,6\n5,2\n", "as an id"),
    "a life table": ("age,lx,Lx\n0,1000,950\n1,900,3500\n", "rates.life_table"),
}

# Each with the key of its caution.
CAUTIONED = {
    "births of three years": (lines(HEAD, "{a}-{z},{w}0,{t}0", t=np.multiply(BIRTHS, 4)), "high_total"),
    "women beside boys and again beside girls": (
        lines("Age,Child,Women,Births", "{a}-{z},boy,{w},{b}\n{a}-{z},girl,{w},{i}"),
        "repeated_women",
    ),
    "births of one month": (lines(HEAD, "{a}-{z},{w}00,{b}"), "low_total"),
    "a slip at 45-49": (lines(HEAD, PLAIN).replace("720,12", "720,212"), "high_rate"),
    "no rate at 15-19": (lines("age,rate", "{a}-{z},{k}").replace(",88", ",n/a"), "ages_without_rates"),
    "married": (lines("Age,Currently married women,Births", PLAIN), "married_women"),
    "marital rates": (lines("Age,Marital fertility rate", "{a}-{z},{k}"), "marital_rates"),
    "many of unknown age": (lines(HEAD, PLAIN, "Unknown,,200"), "unknown_age"),
    "rates that are not the counts'": (
        lines(f"{HEAD},rate", PLAIN + ",{t:.0f}", t=np.multiply(RATES, 500)),
        "other_rates",
    ),
    "per hundred, unstated": (lines("age,rate", "{a}-{z},{h:.1f}", h=np.multiply(RATES, 130)), "per_hundred"),
    "whole numbers by order": (lines("age,1,2,3+", PER_THOUSAND), "whole_numbers"),
    "rates by parity": (
        lines("age,1,2,3+", "{a}-{z},{t:.3f},{p[1]},{p[2]}", t=BY_ORDER[0] / 400),
        "high_order",
    ),
    "an unused weight": (lines(f"{HEAD},weight", PLAIN + ",1.{i}"), "unused_weight"),
    "a stray stop in a stratum": (
        lines(f"stratum,population,{HEAD}", "Hill,90000," + PLAIN).replace("Hill", "Hill.", 1),
        "similar_names",
    ),
}

LIFE_AGES = (0, 1, *range(5, 60, 5))
SURVIVORS = np.array([100_000, *range(96_000, 84_000, -1000)])
LIVED = np.append((SURVIVORS[:-1] + SURVIVORS[1:]) // 2 * np.diff(LIFE_AGES), 1_900_000)
SPANS = ("<1", "1-4", *(f"{a}-{a + 4}" for a in LIFE_AGES[2:-1]), "55+")


def life(header, line, share=1.0):
    """{x} is the first age, {s} the span, {n} its width, {l} the survivors and {L} the years lived."""
    widths = [*np.diff(LIFE_AGES), -1]
    rows = zip(LIFE_AGES, SPANS, widths, SURVIVORS, (LIVED * share).astype(int), strict=True)
    body = [line.format(x=x, s=s, n=n, l=alive, L=lived) for x, s, n, alive, lived in rows]
    return "\n".join(filter(None, [header, *body])) + "\n"


WHO_LX, WHO_LIVED = (
    "lx - number of people left alive at age x",
    "nLx - person-years lived between ages x and x+n",
)
# All give LIVED, for 2015.
LIFE_TABLES = {
    "spans": life("age,lx,Lx", "{s},{l},{L}"),
    "textbook": life("Life table, females\nx,n,lx,nLx", "{x},{n},{l},{L}") + "Source: made up\n",
    "functions": life("Exact age x,l(x),L(x)", '{x},"{l:,}","{L:,}"'),
    "words": life("Age interval,Number surviving,Person-years lived\nx,(1),(2)", "{s},{l},{L}"),
    "Spanish": life('Mujeres\nEdad;l(x);"L(x,n)"', "{x};{l:_};{L:_}").replace("_", "."),
    "sexes side by side": life("Age,Male lx,Male Lx,Female lx,Female Lx", "{x},{l},{l},{l},{L}"),
    "UN": life(
        "Location,Time,Sex,AgeGrp,AgeGrpStart,AgeGrpSpan,lx,Lx", "Utopia,2015,Male,{s},{x},{n},{l},{L}", 0.9
    )
    + life("", "Utopia,2015,Female,{s},{x},{n},{l},{L}"),
    "UN.xlsx": life(
        "United Nations\nAbridged life table, for females\n\n"
        "Index,Country code,Period,Age (x),Age interval (n),"
        'Number of survivors l(x),"Number of person-years lived L(x,n)",Person-years lived T(x)',
        "1,4,2010-2015,{x},{n},{l},{L},1",
        0.9,
    )
    + life("", "2,4,2015-2020,{x},{n},{l},{L},1"),
    "WHO": life(
        ",,2019,2019,2015,2015\nIndicator,Age Group,Male,Female,Male,Female", WHO_LX + ",{s} years,1,1,1,{l}"
    )
    + life("", WHO_LIVED + ",{s} years,1,1,1,{L}"),
    "WHO portal": "Indicator,Location,Period,Dim1,Dim2,FactValueNumeric,Value\n"
    + "".join(
        sorted(
            (
                life("", WHO_LX + ",Utopia,2015,Female,{s} years,{l},1")
                + life("", WHO_LIVED + ",Utopia,2015,Female,{s} years,{L},1")
                + life("", WHO_LX + ",Utopia,2015,Male,{s} years,5,1")
            ).splitlines(keepends=True)
        )
    ),
    "5x10.txt": life(
        "Utopia, Life tables (period 5x10), Females\tLast modified: 1 Jan 2020\n\n Year Age lx Lx",
        " 2000-2009 {s} {l} {L}",
        0.9,
    )
    + life("", " 2010-2019 {s} {l} {L}"),
}
