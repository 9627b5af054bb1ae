"""NEXUS.

Biopython's parser refuses double quotes, U, O and J, and blocks of other programs that it
half understands, and its errors give no line.
"""

from aligndesk.core.io.alignments.nexus.reader import read, read_charsets
from aligndesk.core.io.alignments.nexus.syntax import SIGNATURE
from aligndesk.core.io.alignments.nexus.writer import write, write_safe

__all__ = ["SIGNATURE", "read", "read_charsets", "write", "write_safe"]
