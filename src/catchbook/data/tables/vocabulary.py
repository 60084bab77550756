"""The words of headings and labels, in English, Spanish, French and Portuguese.

They are written as `headings.simplified` leaves them: in lower case, and without accents.
"""

from typing import NamedTuple


def _names(text: str) -> frozenset[str]:
    return frozenset(name.strip() for name in text.split(","))


class Headings(NamedTuple):
    """The whole headings that give a column some role."""

    usual: frozenset[str]
    fallback: frozenset[str]
    """These count only in a table that has none of the usual ones."""

    @property
    def all(self) -> frozenset[str]:
        return self.usual | self.fallback


NAMES = {
    "year": Headings(
        _names("year, years, yr, ano, anio, annee, jahr, fishing year"),
        _names(
            "date, sampling date, sample date, season, fishing season, fecha, temporada, anos, "
            "annees, an, saison, data, safra"
        ),
    ),
    "length": Headings(
        _names(
            "length, lengths, len, size, bin, length bin, length class, size class, lngt, "
            "lngtclass, fork length, total length, fl, tl, midpoint, lower edge, talla, longitud, "
            "taille, longueur, comprimento"
        ),
        _names(
            "standard length, sl, tallas, clase de talla, marca de clase, longitud total, "
            "longitud horquilla, longitud a la horquilla, longitud estandar, talla total, lt, lh, "
            "classe de taille, longueur totale, longueur a la fourche, longueur fourche, "
            "longueur standard, lf, classe de comprimento, comprimento total, comprimento furcal, "
            "comprimento padrao, tamanho"
        ),
    ),
    "age": Headings(
        _names("age, ages, age group, age class, true age, edad, alter, idade"),
        _names("edades, grupo de edad, groupe d age, classe d age, idades, classe de idade"),
    ),
    "fleet": Headings(
        _names("fleet, gear, flota"),
        _names(
            "fleet name, gear name, gear type, fleet code, gear code, arte, arte de pesca, "
            "aparejo, flottille, flotte, engin, engin de peche, frota, petrecho"
        ),
    ),
    "sample_size": Headings(
        _names(
            "sample size, samplesize, effective sample size, input sample size, ess, neff, n eff, "
            "nsamp, n samp, samples"
        ),
        _names(
            "n fish, fish measured, measured, n measured, number measured, fish aged, aged, "
            "n aged, number aged, effective n, input n, tamano de muestra, tamano de la muestra, "
            "tamano muestral, taille d echantillon, taille de l echantillon, taille echantillon, "
            "tamanho da amostra, tamanho amostral"
        ),
    ),
    "count": Headings(
        _names(
            "catch, count, counts, number, numbers, n, freq, frequency, value, proportion, prop, "
            "percent, catch numbers, catch n, frecuencia, numero"
        ),
        _names(
            "number of fish, no of fish, catch in numbers, individuals, percentage, proportions, "
            "captura, capturas, cantidad, ejemplares, individuos, numero de peces, "
            "numero de individuos, numero de ejemplares, n individuos, n ejemplares, proporcion, "
            "porcentaje, capture, captures, effectif, effectifs, nombre, nb, nombre d individus, "
            "nombre de poissons, nb individus, individus, frequence, pourcentage, quantidade, "
            "frequencia, numero de peixes, numero de exemplares, exemplares, contagem, proporcao, "
            "percentagem, porcentagem"
        ),
    ),
    "landings": Headings(
        _names("landings, landed, catch, weight, yield, desembarque"),
        _names(
            "quantity, tonnes, tonnage, volume, live weight, landed weight, number, numbers, "
            "desembarques, desembarcos, captura, capturas, debarquements, captures, prises, "
            "descargas"
        ),
    ),
    "discards": Headings(
        _names("discards, discard, discarded, descarte, descartes, rejets, rejeicoes, devolucoes"),
        frozenset(),
    ),
    "index": Headings(
        _names("index, value, biomass, abundance, cpue, estimate, indice"),
        _names("biomasa, abundancia, biomasse, abondance, biomassa"),
    ),
    "weight": Headings(_names("weight, mean weight, wt, value, peso, poids"), frozenset()),
    "mortality": Headings(_names("m, natural mortality, mortality"), _names("value")),
    "maturity": Headings(_names("maturity, mature, mat"), _names("value")),
    "share": Headings(_names("share, proportion, fraction"), _names("value")),
    "observation_weight": Headings(_names("weight, variance, cv"), _names("value")),
}

# Words that say what a column of numbers is about. The first kind that a heading has is taken.
SUBJECTS = {
    "cv": _names("cv"),
    "standard_error": _names("se, sd, std, stderr, stdev, sigma, error, erreur, erro, ee, ecart"),
    "uncertainty": _names("var, variance, varianza, lower, upper, lcl, ucl, ci, lci, uci, ic"),
    "mortality": _names("mortality, mortalidad, mortalite, mortalidade"),
    "discards": _names(
        "discards, discard, discarded, discarding, descarte, descartes, descartado, rejet, "
        "rejets, rejetes, rejeicao, rejeicoes, devolucoes"
    ),
    "index": _names("index, indices, cpue, lpue, indice"),
    "landings": _names(
        "landings, landing, landed, retained, desembarque, desembarques, desembarco, "
        "desembarcos, debarquement, debarquements, descarga, descargas"
    ),
    "maturity": _names("maturity, mature, madurez, maduros, maturite, matures, maturidade"),
    "length": _names("length, lengths, talla, longitud, taille, longueur, comprimento"),
    "catch": _names("catch, catches, yield, captura, capturas, capture, captures, prises"),
    "effort": _names(
        "effort, tows, hauls, stations, trips, vessels, days, hours, samples, esfuerzo, lances, "
        "viajes, dias, traits, marees, jours, esforco, viagens"
    ),
    "description": _names(
        "id, code, timing, year, cohort, depth, temperature, lat, latitude, lon, longitude, "
        "tac, quota, cuota"
    ),
}
FISHING_MORTALITY = _names(
    "f, z, fbar, fishing mortality, total mortality, mortalidad por pesca, mortalite par peche, "
    "mortalidade por pesca"
)
LOGARITHM = _names("log, ln, logarithmic, lognormal")

# Words that say how an amount is measured.
MEASURES = {
    "share": _names(
        "percent, percentage, pct, proportion, proportions, prop, share, fraction, rate, ratio, "
        "porcentaje, proporcion, tasa, pourcentage, taux, percentagem, porcentagem, proporcao, taxa"
    ),
    "weight": _names("weight, wt, biomass, tonnage, peso, biomasa, poids, biomasse, biomassa"),
    "number": _names(
        "number, numbers, num, count, counts, individuals, numero, numeros, individuos, "
        "ejemplares, nombre, nb, effectif, effectifs, individus, exemplares"
    ),
}
PERCENT = _names("percent, percentage, pct, porcentaje, pourcentage, percentagem, porcentagem")
# These mean a number only where they stand alone, or in brackets: NO may be Norway.
SHORT_FOR_NUMBER = _names("n, no, nos, fish, ind, peces, poissons, peixes")

# Words of columns that tell rows apart.
LABELS = {
    "unit": _names("unit, units, uom, unidad, unidades, unite, unites, unidade"),
    "sex": _names("sex, gender, sexo, sexe"),
    "species": _names("species, stock, especie, espece, taxon"),
    "survey": _names(
        "survey, series, index, campana, crucero, prospeccion, serie, campagne, campanha, "
        "cruzeiro, indice"
    ),
    "fleet": _names(
        "fleet, gear, fishery, metier, flota, arte, aparejo, pesqueria, flottille, flotte, engin, "
        "frota, petrecho"
    ),
    "category": _names(
        "category, fate, disposition, partition, variable, quantity, categoria, categorie"
    ),
    "area": _names(
        "area, region, zone, division, subarea, stratum, country, zona, pais, pays, regiao"
    ),
    "season": _names("quarter, season, semester, trimestre, semestre, estacion, saison, estacao"),
    "month": _names("month, day, date, mes, dia, fecha, mois, jour, data"),
}
LABEL_FILLERS = _names("name, code, id, no, number, type, nombre, nom, nome, tipo, de, del, du, da")
KIND_WORDS = _names("type, kind, measure, measurement, method, tipo, medida, mesure")
REMARKS = _names(
    "remark, remarks, note, notes, comment, comments, status, flag, observaciones, notas, "
    "comentarios, remarque, remarques, commentaire, commentaires, observacoes"
)

FEMALE = "female"
MALE = "male"
UNSEXED = "unsexed"
SEXES = {
    FEMALE: _names("f, fem, female, females, h, hembra, hembras, femelle, femelles, femea, femeas"),
    MALE: _names("m, male, males, macho, machos"),
    UNSEXED: _names(
        "u, i, j, na, nd, ind, indet, unsexed, not sexed, unknown, unknown sex, sex unknown, unk, "
        "indeterminate, undetermined, juvenile, juveniles, immature, immatures, indeterminado, "
        "indeterminados, sin sexar, no sexado, no sexados, desconocido, juvenil, inmaduros, "
        "indetermine, indetermines, non sexe, non sexes, inconnu, nao sexado, nao sexados, "
        "desconhecido, juvenis, imaturos"
    ),
}
LENGTH_TYPES = {
    "fork": _names("fork, fl, horquilla, lh, fourche, lf, furcal"),
    "total": _names("total, totale, tl, lt"),
    "standard": _names("standard, sl, estandar, padrao"),
}
