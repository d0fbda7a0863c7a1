"""What VBA does to call a DLL or a COM object: its values as VARIANTs, with VBA's own types and bounds."""

import ctypes
from ctypes import POINTER, byref, c_long, c_uint, c_ushort, c_void_p, c_wchar_p

from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import VBAObject, method
from pyopenvba.interpreter._values import EMPTY, VBAArray, VBADate, VBAErrorValue

automation, kernel = ctypes.WinDLL("oleaut32"), ctypes.WinDLL("kernel32")
automation.SysAllocString.restype = automation.SafeArrayCreate.restype = kernel.LoadLibraryW.restype = c_void_p
VT_EMPTY, VT_I4, VT_R8, VT_DATE, VT_BSTR, VT_DISPATCH, VT_ERROR, VT_BOOL, VT_VARIANT = 0, 3, 5, 7, 8, 9, 10, 11, 12
VT_ARRAY, VT_BYREF = 0x2000, 0x4000
_CELL_ERRORS, _ENGLISH, _METHOD_OR_GET = -2146828288, 0x409, 3
_GET_IDS_OF_NAMES, _INVOKE = 5, 6


class _Content(ctypes.Union):
    _fields_ = [("real", ctypes.c_double), ("whole", c_long), ("pointer", c_void_p), ("record", c_void_p * 2)]


class Variant(ctypes.Structure):
    _anonymous_ = ["content"]
    _fields_ = [("kind", c_ushort), ("reserved", c_ushort * 3), ("content", _Content)]


class _Parameters(ctypes.Structure):
    _fields_ = [("values", POINTER(Variant)), ("names", c_void_p), ("count", c_uint), ("named", c_uint)]


class _Failure(ctypes.Structure):
    _fields_ = [("code", c_uint), ("source", c_wchar_p), ("description", c_wchar_p), ("rest", c_void_p * 5)]


def _items(array):
    first = POINTER(Variant)()
    automation.SafeArrayAccessData(array, byref(first))
    automation.SafeArrayUnaccessData(array)
    return first


def to_variant(value):
    if isinstance(value, Variant):
        return value
    if isinstance(value, VBAArray):
        bounds = [number for low, high in value.bounds for number in (high - low + 1, low)]
        array = c_void_p(automation.SafeArrayCreate(VT_VARIANT, len(value.bounds), (c_long * len(bounds))(*bounds)))
        items = _items(array)
        for i, item in enumerate(value.items):  # both keep them column by column
            items[i] = to_variant(item)
        return Variant(VT_ARRAY | VT_VARIANT, pointer=array)
    if isinstance(value, str):
        return Variant(VT_BSTR, pointer=automation.SysAllocString(value))
    if isinstance(value, bool):
        return Variant(VT_BOOL, whole=-value)
    if isinstance(value, int):
        return Variant(VT_I4, whole=value)
    if isinstance(value, VBADate):
        return Variant(VT_DATE, real=value.serial)
    if isinstance(value, VBAErrorValue):
        return Variant(VT_ERROR, whole=_CELL_ERRORS + value.number)
    return Variant(VT_EMPTY) if value is EMPTY else Variant(VT_R8, real=value)


def from_variant(variant):
    if variant.kind == VT_ARRAY | VT_VARIANT:
        array, low, high, bounds = c_void_p(variant.pointer), c_long(), c_long(), []
        for dimension in range(1, automation.SafeArrayGetDim(array) + 1):
            automation.SafeArrayGetLBound(array, dimension, byref(low))
            automation.SafeArrayGetUBound(array, dimension, byref(high))
            bounds.append((low.value, high.value))
        return VBAArray(bounds, items=list(map(from_variant, _items(array)[: VBAArray(bounds).size])))
    if variant.kind == VT_BSTR:
        return ctypes.wstring_at(variant.pointer) if variant.pointer else ""
    assert variant.kind == VT_R8, f"Python returned a VARIANT of type {variant.kind}"
    return variant.real


class Server(VBAObject):
    def __init__(self, pointer):
        self.pointer = c_void_p(pointer)

    def _dispatch(self, slot, *arguments):
        address = ctypes.cast(self.pointer, POINTER(POINTER(c_void_p))).contents[slot]
        return ctypes.WINFUNCTYPE(c_long, *[c_void_p] * (len(arguments) + 1))(address)(self.pointer, *arguments)

    def late_bound(self, name, *arguments):
        """VBA passes variables by reference, the last one first."""
        no_interface, identifier, result, failure = (c_long * 4)(), c_long(), Variant(), _Failure()
        status = self._dispatch(_GET_IDS_OF_NAMES, no_interface, byref(c_wchar_p(name)), 1, _ENGLISH, byref(identifier))
        variables = [to_variant(argument) for argument in reversed(arguments)]
        references = [
            Variant(VT_BYREF | VT_BSTR, pointer=ctypes.addressof(variable) + Variant.content.offset)
            if variable.kind == VT_BSTR
            else Variant(VT_BYREF | VT_VARIANT, pointer=ctypes.addressof(variable))
            for variable in variables
        ]
        given = _Parameters((Variant * len(references))(*references), None, len(references), 0)
        outputs = (byref(result), byref(failure), byref(c_uint()))
        status = status or self._dispatch(
            _INVOKE, identifier.value, no_interface, _ENGLISH, _METHOD_OR_GET, byref(given), *outputs
        )
        if status:
            raise VBARuntimeError(status, failure.description or f"Automation error {status & 0xFFFFFFFF:#x}")
        return result

    @method
    def CallUDF(self, module, function, arguments):
        return from_variant(self.late_bound("CallUDF", module, function, arguments))

    def evaluate(self, expression):
        """A Python expression's value in the server, as text."""
        return from_variant(self.late_bound("Str", self.late_bound("Eval", expression)))


class Windows:
    """The real functions that the add-in's VBA declares."""

    def __init__(self):
        self.servers, self._texts, self._loaded = [], {}, []

    def StrPtr(self, text):
        return float(ctypes.addressof(self._texts.setdefault(text, ctypes.create_unicode_buffer(text, len(text) + 1))))

    def LoadLibraryW(self, path):
        self.library = kernel.LoadLibraryW(c_void_p(int(path)))
        self._loaded.append(self.library)
        return float(self.library or 0)

    def quit(self):
        """As when Excel ends: the server stops, and the DLL's file is free to be deleted."""
        self.XLPyDLLActivateAuto(self.command, -1)
        for library in filter(None, self._loaded):
            kernel.FreeLibrary(c_void_p(library))

    def GetCurrentDirectoryW(self, size, buffer):
        return kernel.GetCurrentDirectoryW(int(size), c_void_p(int(buffer)))

    def SetCurrentDirectoryW(self, folder):
        return kernel.SetCurrentDirectoryW(c_void_p(int(folder)))

    def FindWindowA(self, kind, title):
        return ctypes.windll.user32.FindWindowA(kind.encode(), None)

    def XLPyDLLActivateAuto(self, command, mode):
        """VBA gives a DLL its text in the code page."""
        result, library = Variant(), ctypes.WinDLL("xlwings", handle=self.library)
        status = library.XLPyDLLActivateAuto(byref(result), command.encode("mbcs", "replace"), int(mode))
        if result.kind != VT_DISPATCH:
            return status, from_variant(result) if result.kind else EMPTY
        self.servers.append(Server(result.pointer))
        self.command = command
        return status, self.servers[-1]
