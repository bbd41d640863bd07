"""A dataset in the folders of an S-100 exchange set, with its catalogue. Nothing in it is signed."""

import io
import zipfile
from xml.etree.ElementTree import Element

from service.formats.s129.dataset import s129_dataset
from service.formats.s129.edition import PRODUCT, VERSION, Edition, abstract, title
from service.formats.s129.markup import add, document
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
}
_ORIGINATOR = {
    "codeList": "https://standards.iso.org/iso/19115/resources/Codelists/cat/codelists.xml",
    "codeListValue": "originator",
}
_REGISTER_NUMBER = 0
"""Of the specification in the IHO's register, which we do not know."""


def exchange_set(plan: Plan, edition: Edition) -> bytes:
    path = f"{PRODUCT}/DATASET_FILES/{edition.file_name}"
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("UNSIGNED.txt", f"{UNSIGNED}\n")
        archive.writestr("S100_ROOT/CATALOG.XML", _catalogue(plan, edition, path))
        archive.writestr(f"S100_ROOT/{path}", s129_dataset(plan, edition))
    return content.getvalue()


def _catalogue(plan: Plan, edition: Edition, path: str) -> bytes:
    catalogue, producer = Element("S100_ExchangeCatalogue", _NAMESPACES), plan.request.port.name
    identifier = add(catalogue, "identifier")
    add(identifier, "identifier", f"{edition.name}_{edition.number}")
    add(identifier, "dateTime", iso(edition.time_s))
    add(catalogue, "contact/organization/gco:CharacterString", producer)
    _specification(catalogue)
    add(catalogue, "exchangeCatalogueComment/gco:CharacterString", UNSIGNED)
    dataset = add(catalogue, "datasetDiscoveryMetadata/S100_DatasetDiscoveryMetadata")
    day, _, time = iso(edition.time_s).partition("T")
    for tag, text in {
        "fileName": f"file:/{path}",
        "description/gco:CharacterString": title(plan),
        "compressionFlag": "false",
        "dataProtection": "false",
        "copyright": "false",
        "purpose": "newEdition",
        "notForNavigation": "true",
        "editionNumber": edition.number,
        "updateNumber": 0,
        "issueDate": day,
        "issueTime": time,
    }.items():
        add(dataset, tag, text)
    _specification(dataset)
    agency = add(dataset, "producingAgency/cit:CI_Responsibility")
    add(agency, "cit:role/cit:CI_RoleCode", "originator", _ORIGINATOR)
    add(agency, "cit:party/cit:CI_Organisation/cit:name/gco:CharacterString", producer)
    add(dataset, "producerCode", edition.producer_code)
    add(dataset, "encodingFormat", "GML")
    add(dataset, "comment/gco:CharacterString", abstract(plan))
    add(catalogue, "supportFileDiscoveryMetadata")
    add(catalogue, "catalogueDiscoveryMetadata")
    return document(catalogue)


def _specification(parent: Element) -> None:
    specification = add(parent, "productSpecification")
    add(specification, "name", "Under Keel Clearance Management")
    add(specification, "version", VERSION)
    add(specification, "productIdentifier", PRODUCT)
    add(specification, "number", _REGISTER_NUMBER)
