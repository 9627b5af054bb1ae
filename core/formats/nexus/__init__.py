"""NEXUS.

Biopython's parser refuses double quotes, U, O and J, and blocks of other programs that it
half understands, and its errors give no line.
"""

from aligndesk.core.formats.nexus.reader import read, read_charsets
from aligndesk.core.formats.nexus.syntax import SIGNATURE
from aligndesk.core.formats.nexus.writer import write

__all__ = ["SIGNATURE", "read", "read_charsets", "write"]
