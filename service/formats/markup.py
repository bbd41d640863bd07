"""Writing XML."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring


def add(parent: Element, path: str, text: object = None, attributes: dict[str, str] | None = None) -> Element:
    """Adds the elements of a path, each inside the last, and gives the innermost."""
    *outer, innermost = path.split("/")
    for tag in outer:
        parent = SubElement(parent, tag)
    element = SubElement(parent, innermost, attributes or {})
    element.text = None if text is None else str(text)
    return element


def decimal(number: float, places: int) -> str:
    """S-100 allows no trailing zeros."""
    return f"{round(number, places) + 0.0:.{places}f}".rstrip("0").rstrip(".")


def document(root: Element) -> bytes:
    indent(root)
    content: bytes = tostring(root, encoding="UTF-8", xml_declaration=True)
    return content
