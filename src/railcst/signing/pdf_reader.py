"""pyHanko's PDF reader, made quick on files with many objects in one stream."""

import io

from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.decode_limits import DecodePurpose
from pyhanko.pdf_utils.misc import PdfReadError
from pyhanko.pdf_utils.reader import PdfFileReader


class IndexedReader(PdfFileReader):
    """pyHanko parses a stream's whole index for each object that it reads from it.

    A report has some 11,000 objects in one stream, so checking its updates would take minutes.
    """

    def __init__(self, pdf: bytes) -> None:
        self._indexed: dict[int, tuple[list[int], bytes]] = {}
        super().__init__(io.BytesIO(pdf))

    def _get_object_from_stream(self, idnum: int, stmnum: int, idx: int) -> generic.PdfObject:
        if stmnum not in self._indexed:
            stream = generic.Reference(stmnum, 0, self).get_object()
            if not isinstance(stream, generic.StreamObject) or stream["/Type"] != "/ObjStm":
                raise PdfReadError("Not an object stream")
            data, first = stream.read_data(DecodePurpose.OBJECT_STREAM), stream["/First"]
            self._indexed[stmnum] = (list(map(int, data[:first].split())), data[first:])
        index, objects = self._indexed[stmnum]
        number, offset = index[2 * idx : 2 * idx + 2]
        content = io.BytesIO(objects)
        content.seek(offset)
        found = generic.read_object(content, generic.Reference(idnum, 0, self))
        if number != idnum or isinstance(found, generic.StreamObject | generic.IndirectObject):
            raise PdfReadError("The object stream is damaged")
        return found
