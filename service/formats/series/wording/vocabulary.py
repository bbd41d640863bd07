"""The words of headings and titles, by what they mean. A word that is not here is never passed over.

Each key holds the tags of its phrases. Phrases are in lower case and without accents; the longest goes first.
"""

from service.formats.units import UNITS

CHART_DATUM = "chart datum"
GAUGE_ZERO = "gauge zero"
BEAUFORT = "bft"

_OTHER_DATUMS = (
    "taw mlw mhw mhhw mtl dtl hat mlws mhws lwd crd ahd dvr90 rh2000 n2000 nn2000 ign69 ngf bscd2000 cgvd28 cgvd2013 "
    "evrf2007 olw geoid ellipsoid"
)
_PHRASES = {
    # What is measured
    "subject=level": "level, levels, lvl, lev, stage, elevation, elevations, elev, poziom, niveau, nivel, "
    "livello, peil, w, zeta, niveaux, niveles, livelli, wasserstande",
    "subject=level sure": "water level, water levels, sea level, sea levels, sealevel, waterlevel, wl, swl, twl, slev, "
    "ssh, sea surface height, surface elevation, water height, wasserstand, pegelstand, waterstand, waterstanden, "
    "waterhoogte, wathte, stan wody, poziom wody, poziom morza, hauteur d eau, niveau d eau, niveau de la mer, "
    "nivel del mar, vannstand, vattenstand, vandstand, havsvattenstand, vedenkorkeus",
    "subject=level sure tide": "tide, tides, tidal, getij, getijden, gezeit, gezeiten, maree, marea, plyw",
    "subject=level role=source": "gauge, gage, pegel",
    "subject=level nature=astronomical": "wathtbrkd, waterhoogte berekend",
    "subject=level nature=total": "tide + surge, tide and surge, tide plus surge, tide with surge, storm tide",
    "subject=surge": "surge, storm surge, residual, residuals, residu, anomaly, setup, set up, opzet, windstau, stau, "
    "surcote, non tidal, nontidal, weather effect, meteorological",
    "subject=wind": "wind, winds, vent, viento, wiatr, wiatru, vind",
    "subject=wind aspect=speed": "wspd, ws, windsnelheid, windshd, windgeschwindigkeit, tws",
    "subject=wind aspect=speed usual_unit=bft": "wind force, windkracht, windstarke",
    "subject=wind aspect=direction": "wdir, wd, windrichting, windrtg, windrichtung, twd",
    "subject=wind aspect=gust": "gust, gusts, gusting, gst, windstoot, windstoten, boe, boen, rafale, rafales, porywy",
    "subject=waves": "wave, waves, golf, golven, welle, wellen, vague, vagues, fali",
    "subject=waves aspect=height": "golfhoogte, wellenhohe",
    "subject=waves aspect=height whole": "wvht, hs, hm0, swh, hsig, h1 3, h 1 3, h13",
    "subject=waves aspect=height whole usual_unit=m": "vhm0, vavh",
    "subject=waves aspect=period period=peak": "tp, dpd, vtpk, tpeak, piekperiode",
    "subject=waves aspect=period period=mean": "tm, tm01, t01, vtm01, apd, tmean, tavg",
    "subject=waves aspect=period period=crossing": "tz, tm02, t02, vtm02, vtza",
    "subject=waves aspect=period period=energy": "te, tm10, tm 10, tm 1 0, vtm10",
    "subject=waves aspect=period period=significant": "ts, t1 3, t13, tsig",
    "subject=waves aspect=direction": "mwd, vmdr, vped, dp, th0, golfrichting",
    "subject=wind_sea": "wind wave, wind waves, wind sea, windsea, ww, mer du vent, windsee, mar de viento",
    **{f"subject=wind_sea aspect={side}": f"sea {side}" for side in ("height", "period", "direction")},
    "subject=swell": "swell, sw1, deining, dunung, houle",
    "subject=swell second": "sw2",
    "second": "secondary, second",
    "subject=wind aspect=east": "u10",
    "subject=wind aspect=north": "v10",
    "subject=current": "current, stroom, stromung, courant, prad, pradu",
    "subject=current sure": "currents, stream, streams, ocean current, sea water velocity",
    "subject=current aspect=speed": "velocity major, sea water speed, stroomsnelheid, stroomshd, hcsp",
    "subject=current aspect=direction": "stroomrichting, stroomrtg, hcdt",
    "subject=current aspect=east usual_unit=m/s": "uo, ewct, utotal",
    "subject=current aspect=north usual_unit=m/s": "vo, nsct, vtotal",
    "subject=visibility": "visibility, vis, visib, mor, meteorological optical range, zicht, sicht, sichtweite, "
    "visibilite, widzialnosc",
    "subject=other sure": "air gap, airgap, air draught, air draft, clearance, headroom, freeboard, temperature, temp, "
    "salinity, conductivity, discharge, debiet, abfluss, rainfall, precipitation, humidity, battery, voltage, "
    "air pressure, atmospheric pressure, barometric, barometer, groundwater, ground water, turbidity",
    "subject=other": "air, rain, snow, ice, cloud, sun, moon, lunar, bed, seabed, bottom, ground, ballast, bilge, "
    "tank, fuel, oil, noise, signal, bridge, sill, ukc, draught, draft, range, amplitude, phase, trend, tendency, "
    "change, difference, diff, deviation, std, stdev, sd, sigma, uncertainty, accuracy, bias, rmse, spread, spreading, "
    "heave, squat, sounding, ullage, reservoir, cargo, deck, keel, dredge, dredged, "
    "offset, correction, threshold, alarm, alert, warning, limit, percentile, probability, upper, lower, "
    "tertiary, hmax, tmax, crest, trough, steepness, length, distance, chill, apparent, altitude, "
    "weather, weekday, coefficient, coef, verschil, abweichung, differenz, tendenz, magnetic, setdown, set down",
    # Which side of it
    "aspect=height": "height, heights, ht, hgt, h, hoogte, hohe, hoehe, hauteur, altura, wysokosc, hauteurs, alturas, "
    "hohen, hoogtes, hoogten, altezza, altezze",
    "aspect=speed": "speed, speeds, spd, velocity, vel, rate, magnitude, snelheid, geschwindigkeit, vitesse, predkosc",
    "aspect=speed hint=current": "drift",
    "aspect=direction": "direction, directions, dir, dirn, bearing, richting, richtung, kierunek",
    "aspect=direction hint=current sense=to": "set, sets, setting, to deg",
    "aspect=direction hint=wind sense=from": "from deg",
    "aspect=period hint=waves": "period, periods, periode, okres",
    "aspect=east": "u, eastward, east component, u component, zonal",
    "aspect=north": "v, northward, north component, v component, meridional",
    "value": "value, values, val, wert, messwert, waarde, meetwaarde, numeriekewaarde, valeur, valor, wartosc, "
    "reading, readings, result, werte, messwerte, waarden, valeurs, valores, valori",
    "period=peak": "peak, dominant",
    "period=mean": "mean, average, avg, gemiddelde, mittel",
    "period=crossing": "zero crossing, zero upcrossing, zero up crossing, zero downcrossing",
    "period=energy": "energy",
    "whole": "significant, sig, significante, signifikante",
    "extreme=high": "max, maximum, highest, high, hw, hh, hhw, high water, high tide, hoogwater, hochwasser, pm, "
    "pleine mer, pleamar",
    "extreme=low": "min, minimum, lowest, low, lw, ll, llw, low water, low tide, laagwater, niedrigwasser, nw, bm, "
    "basse mer, bajamar",
    "sense=from": "from, coming from, blowing from",
    "sense=to": "to, toward, towards, going to, blowing to, going towards, flowing to",
    "stream=flood": "flood, flooding",
    "stream=ebb": "ebb, ebbing",
    "sign=1": "positive, + ve, pos",
    "sign=-1": "negative, neg",
    "signed": "signed, along, axis, along channel",
    # Measured or forecast
    "nature=verified": "verified, validated, validee, validees",
    "nature=observed": "observed, observation, observations, obs, measured, measurement, measurements, meas, actual, "
    "recorded, preliminary, provisional, meting, metingen, gemeten, gemessen, messung, observe, observee, mesure, "
    "pomiar",
    "nature=total whole": "total, combined, with surge, incl surge, including surge",
    "nature=forecast": "forecast, forecasts, forecasted, fcst, model, modelled, modeled, nowcast, expected, "
    "verwachting, verwachte, vorhersage, prognose, prognoza, prevision",
    "nature=astronomical": "predicted, prediction, predictions, pred, astronomical, astronomic, astro, astronomisch, "
    "astronomische, harmonic, vorausberechnung, predite, without surge, excl surge, tide table, tide tables",
    # What a level is above
    "above": "above, abv, over, +, relative to, rel to, rel, re, wrt, w r t, referred to, refer to, refers to, "
    "referenced to, reduced to, measured from, measured above, t o v, tov, boven, uber, ueber, au dessus du, nad, "
    "par rapport au, par rapport a, sobre, referidas, referidos, acima, bezogen auf, rispetto, ten opzichte van",
    "below": "below, under, beneath, down, downward, downwards, unter, onder, inverted",
    "datum=chart_datum": "chart datum, cd, c d, acd, admiralty chart datum, local chart datum, skn, seekartennull, "
    "zh, zero hydrographique, sjokartnull, kartnull, kartennull, kaartnul, zero des cartes, zero hidrografico, "
    "cero hidrografico, nivel de reduccion",
    "datum=gauge_zero": "gauge zero, gauge datum, gage datum, pnp, pegelnull, pegelnullpunkt, pn, staff zero",
    "datum=NAP": "nap, n a p, normaal amsterdams peil",
    "datum=MSL": "msl, amsl, mean sea level, asl, a s l, above sea level",
    "datum=MLLW": "mllw, mean lower low water",
    "datum=LAT": "lat, lowest astronomical tide",
    "datum=ODN": "odn, aod, od, aodn, ordnance datum, ordnance datum newlyn, od newlyn",
    "datum=NAVD88": "navd, navd88, navd 88, navd 1988",
    "datum=NGVD29": "ngvd, ngvd29, ngvd 29",
    "datum=IGLD": "igld, igld85, igld 85, igld 1985",
    "datum=STND": "stnd, station datum",
    "datum=NHN": "nhn, normalhohennull",
    "datum=NN": "nn, normalnull",
    **{f"datum={name.upper()}": name for name in _OTHER_DATUMS.split()},
    # The columns that qualify the values
    "role=quality": "quality, qual, qc, qa, qf, qcflag, qartod, flag, flags, status, validity, grade, confidence, "
    "kwaliteit, kwaliteitsoordeel, kwaliteitswaardecode, statuswaarde, qualitat, qualitaet, qualite, jakosc",
    "role=quality true=good": "valid, ok, good, reliable, usable",
    "role=quality true=bad": "invalid, bad, suspect, error, fault, faulty, rejected, flagged, missing, spike, outlier",
    "role=unit": "unit, units, uom, eenheid, einheit, unite, unidad, enhet, jednostka",
    "role=datum": "datum, datums, vertical datum, vdatum, reference level, reference, ref, referentievlak, "
    "hoedanigheid, bezug, bezugsniveau, hohenbezug, reference verticale, zero, cero",
    "role=zone": "zone, time zone, timezone, tzone, utc offset, zeitzone, tijdzone, fuseau horaire, fuseau, strefa",
    "role=parameter": "parameter, variable, quantity, grootheid, messgrosse, product",
    "role=source": "station, site, location, locatie, stacja, meetpunt, messstelle, standort, sensor, instrument, "
    "device, logger, probe, capteur, czujnik, buoy, member, scenario, source, channel",
    "role=source hint=current": "bin",
    "role=place": "latitude, longitude, lon, lng, depth, bemonsteringshoogte",
    "role=kind": "type, ty, event, kind, extremen, extreme, procestype",
    "role=remark": "remark, remarks, comment, comments, note, notes, observer, opmerking, bemerkung, uwagi, "
    "o or i for verified",
    "label": "id, no, nr, number, name, naam, code, identificatie, omschrijving, description",
    "time": "time, times, date, dates, datetime, timestamp, stamp, day, hour, hours, tijd, tijdstip, zeit, uhrzeit, "
    "zeitpunkt, zeitstempel, czas, godzina, heure, heures, fecha, hora, tid, dato, epoch, unix, unixtime, valid time, "
    "tijden, zeiten, waarnemingdatum, waarnemingtijd, data pomiaru",
    "time issue": "issued, issue, created, updated, modified, published, received, retrieved, generated, analysis, "
    "analyse, run, init, reference time, base time, lead, sunrise, sunset",
    # Words that change nothing, unless a level is said to be above them
    "spot": "local, harbour, harbor, port, river, dock, quay, pier, jetty, berth, basin, entrance, outer, inner, "
    "north, south, east, west",
    "": "of, the, a, an, in, at, for, by, and, is, are, as, all, on, de, du, der, des, im, van, en, bij, water, sea, "
    "ocean, surface, still, oppervlaktewater, data, series, raw, corrected, adjusted, filtered, smoothed, estimated, "
    "latest, hourly, minute, minutes, instantaneous, start, end, primary, main, radar, bubbler, acoustic, true, "
    "true north, relative to north, relative to true north, from north, from true north, clockwise, compass, 0 360, "
    "0 359, sustained, horizontal, component, spectral, iso, iso8601, iso 8601, given, shown, stated, decimal",
    "unit=bft": "bft, beaufort, bf, beaufort scale, beaufort force, force",
    "unit=deg": "° t, deg t, ° true, ° n, deg n",
}


def _tags(key: str) -> dict[str, str]:
    pairs = (tag.partition("=") for tag in key.split())
    return {name: value.replace("_", " ") if name == "datum" else value for name, _, value in pairs}


TAGS: dict[str, dict[str, str]] = {
    spelling.replace("/", " "): {"unit": spelling}
    for spelling, (measures, _) in sorted(UNITS.items(), key=lambda unit: "/" in unit[0])
    if measures in ("m", "m/s", "s", "deg")
} | {phrase: _tags(key) for key, phrases in _PHRASES.items() for phrase in phrases.split(", ")}
