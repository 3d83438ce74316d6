"""Reading the pictures in a piece of HTML."""

import base64
import re
from xml.etree import ElementTree


def drawings(markup):
    """Each SVG, parsed. One that is not well formed raises."""
    found = re.findall(r'src="data:image/svg\+xml;base64,([^"]*)"', markup)
    return [ElementTree.fromstring(base64.b64decode(each)) for each in found]


def texts(drawing):
    return [text.text for text in drawing.findall(".//{*}text")]
