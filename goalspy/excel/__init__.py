"""Excel's buttons: the macros, what a press does, and the doctor."""


def press(action: str, snapshot: str, chosen: str = "") -> None:
    """The macros of saved workbooks call this by name, so it keeps its name and these arguments.

    `snapshot` is the path of a copy of the workbook as it stands, as UTF-16 in hexadecimal, which no shell can alter.
    `chosen` is likewise that of any file that the user was asked for.
    """
    import gc
    from pathlib import Path

    # The process serves one press. Searching the libraries' objects for garbage, as they load and again at exit, would
    # take a fifth of a quick run.
    gc.set_threshold(200_000)
    from goalspy.excel.serve import serve

    serve(action, *(Path(bytes.fromhex(path).decode("utf-16-be")) for path in (snapshot, chosen) if path))
    gc.freeze()
