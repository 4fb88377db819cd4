#!/usr/bin/env python3
"""Calls pegvm's C API through ctypes: parse.py LIBRARY GRAMMAR INPUT"""
import ctypes
import json
import sys
from ctypes import POINTER, byref, c_char_p, c_int, c_size_t, c_void_p
from pathlib import Path

OUTPUT_AST = 1
MATCHED = 0


def open_library(path: str) -> ctypes.CDLL:
    library = ctypes.CDLL(path)
    place = POINTER(c_size_t)
    library.pegvm_compile_file.argtypes = [c_char_p, c_char_p, POINTER(c_char_p)]
    library.pegvm_compile_file.restype = c_void_p
    library.pegvm_parser_new.argtypes = [c_void_p]
    library.pegvm_parser_new.restype = c_void_p
    library.pegvm_parse.argtypes = [c_void_p, c_char_p, c_size_t, c_int]
    library.pegvm_result_json.argtypes = [c_void_p, place]
    library.pegvm_result_json.restype = c_char_p
    library.pegvm_error.argtypes = [c_void_p, c_size_t, place, place, place]
    library.pegvm_error.restype = c_char_p
    for free in (library.pegvm_message_free, library.pegvm_program_free, library.pegvm_parser_free):
        free.argtypes = [c_void_p]
        free.restype = None
    return library


def parse(library: ctypes.CDLL, grammar: str, text: bytes) -> object:
    message = c_char_p()
    program = library.pegvm_compile_file(grammar.encode(), None, byref(message))
    if not program:
        reasons = (message.value or b"out of memory").decode(errors="replace")
        library.pegvm_message_free(message)
        raise ValueError(reasons)
    parser = library.pegvm_parser_new(program)
    try:
        if library.pegvm_parse(parser, text, len(text), OUTPUT_AST) == MATCHED:
            return json.loads(library.pegvm_result_json(parser, None))
        line, column = c_size_t(), c_size_t()
        reason = library.pegvm_error(parser, 0, None, byref(line), byref(column)) or b"out of memory"
        raise ValueError(f"{line.value}:{column.value}: {reason.decode()}")
    finally:
        library.pegvm_parser_free(parser)
        library.pegvm_program_free(program)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    try:
        print(parse(open_library(sys.argv[1]), sys.argv[2], Path(sys.argv[3]).read_bytes()))
    except (ValueError, OSError) as error:
        sys.exit(str(error))
