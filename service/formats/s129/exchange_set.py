"""A dataset in the folders of an S-100 exchange set, with its catalogue. Nothing in it is signed."""

import io
import zipfile
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from service.formats.markup import add, document
from service.formats.s129.dataset import s129_dataset
from service.formats.s129.edition import PRODUCT, VERSION, Edition, abstract, title
from service.passage.plan import Plan
from service.schemas.times import iso

UNSIGNED = (
    "This exchange set is unsigned: it has no CATALOG.SIGN, and its catalogue has no certificates or signatures. "
    "An ECDIS will refuse it until its producer has signed it under S-100 Part 15, with a certificate from the IHO."
)
_NAMESPACES = {
    "xmlns": "http://www.iho.int/s100/xc/5.0",
    "xmlns:gco": "http://standards.iso.org/iso/19115/-3/gco/1.0",
    "xmlns:cit": "http://standards.iso.org/iso/19115/-3/cit/2.0",
    "xmlns:gex": "http://standards.iso.org/iso/19115/-3/gex/1.0",
    "xmlns:lan": "http://standards.iso.org/iso/19115/-3/lan/1.0",
    "xmlns:mri": "http://standards.iso.org/iso/19115/-3/mri/1.0",
    "xmlns:gml": "http://www.opengis.net/gml/3.2",
}
_CODE_LISTS = "https://standards.iso.org/iso/19115/resources/Codelists/cat/codelists.xml"
_PUBLISHED = "2024-12-01"
"""The date of edition 2.0.0 of the specification."""
_REGISTER_NUMBER = 0
"""Of the specification in the IHO's register, which we do not know."""


def exchange_set(plan: Plan, edition: Edition) -> bytes:
    path = f"{PRODUCT}/DATASET_FILES/{edition.file_name}"
    content, dataset = io.BytesIO(), s129_dataset(plan, edition)
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("UNSIGNED.txt", f"{UNSIGNED}\n")
        archive.writestr("S100_ROOT/CATALOG.XML", _catalogue(plan, edition, path, fromstring(dataset)))
        archive.writestr(f"S100_ROOT/{path}", dataset)
    return content.getvalue()


def _catalogue(plan: Plan, edition: Edition, path: str, features: Element) -> bytes:
    """In the order of S-100's schema, with all that clause 19.6 of S-129 makes mandatory but the signature."""
    catalogue, producer = Element("S100_ExchangeCatalogue", _NAMESPACES), plan.request.port.name
    identifier = add(catalogue, "identifier")
    add(identifier, "identifier", f"{edition.name}_{edition.number}")
    add(identifier, "dateTime", iso(edition.time_s))
    add(catalogue, "contact/organization/gco:CharacterString", producer)
    _specification(catalogue)
    add(catalogue, "exchangeCatalogueComment/gco:CharacterString", UNSIGNED)
    dataset = add(catalogue, "datasetDiscoveryMetadata/S100_DatasetDiscoveryMetadata")
    day, _, time = iso(edition.time_s).partition("T")
    usage = f"For navigation through {producer} by {plan.request.declared.name or 'an unnamed ship'}."
    for tag, text in {
        "fileName": f"file:/{path}",
        "description/gco:CharacterString": title(plan),
        "compressionFlag": "false",
        "dataProtection": "false",
        "copyright": "false",
        "purpose": "newEdition",
        "notForNavigation": "true",
        "specificUsage/mri:MD_Usage/mri:specificUsage/gco:CharacterString": usage,
        "editionNumber": edition.number,
        "updateNumber": 0,
        "issueDate": day,
        "issueTime": time,
    }.items():
        add(dataset, tag, text)
    _temporal_extent(dataset, features)
    _specification(dataset)
    agency = add(dataset, "producingAgency/cit:CI_Responsibility")
    _code(agency, "cit:role/cit:CI_RoleCode", "originator")
    add(agency, "cit:party/cit:CI_Organisation/cit:name/gco:CharacterString", producer)
    add(dataset, "producerCode", edition.producer_code)
    add(dataset, "encodingFormat", "GML")
    _coverages(dataset, features)
    add(dataset, "comment/gco:CharacterString", abstract(plan))
    locale = add(dataset, "defaultLocale/lan:PT_Locale")
    _code(locale, "lan:language/lan:LanguageCode", "eng")
    _code(locale, "lan:characterEncoding/lan:MD_CharacterSetCode", "UTF-8")
    add(dataset, "metadataDateStamp", day)
    add(catalogue, "supportFileDiscoveryMetadata")
    add(catalogue, "catalogueDiscoveryMetadata")
    return document(catalogue)


def _code(parent: Element, path: str, value: str) -> None:
    add(parent, path, value, {"codeList": _CODE_LISTS, "codeListValue": value})


def _temporal_extent(dataset: Element, features: Element) -> None:
    """From the earliest to the latest time of any feature."""
    tags = ("timeStart", "timeEnd", "expectedPassingTime")
    times = sorted(str(each.text) for tag in tags for each in features.iterfind(f".//{{*}}{tag}"))
    extent = add(dataset, "temporalExtent")
    add(extent, "timeInstantBegin", times[0])
    add(extent, "timeInstantEnd", times[-1])


def _coverages(dataset: Element, features: Element) -> None:
    """One for the outline of each part of the plan area."""
    for number, surface in enumerate(features.iterfind(".//{*}UnderKeelClearancePlanArea//{*}Surface"), 1):
        named = {"gml:id": f"COVERAGE_{number}"} | {key: surface.attrib[key] for key in ("srsName", "srsDimension")}
        polygon = add(dataset, "dataCoverage/boundingPolygon/gex:polygon/gml:Polygon", None, named)
        add(polygon, "gml:exterior/gml:LinearRing/gml:posList", surface.findtext(".//{*}exterior//{*}posList"))


def _specification(parent: Element) -> None:
    specification = add(parent, "productSpecification")
    add(specification, "name", "Under Keel Clearance Management")
    add(specification, "version", VERSION)
    add(specification, "date", _PUBLISHED)
    add(specification, "productIdentifier", PRODUCT)
    add(specification, "number", _REGISTER_NUMBER)
