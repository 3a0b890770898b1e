import io
import zipfile

import openpyxl


def edges_of(graph):
    """Each edge as (source label, target label, weight)."""
    rows = zip(graph.sources, graph.targets, graph.weights.tolist(), strict=True)
    return [(graph.labels[tail], graph.labels[head], weight) for tail, head, weight in rows]


def workbook(change=None, **sheets):
    """The bytes of an .xlsx file, from the rows of each sheet. No text is a formula."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    if change:
        change(book.worksheets[0])
    book.save(file := io.BytesIO())
    return file.getvalue()


def edited(archive, old, new):
    """The bytes of a zip archive, with a replacement made in each of its files."""
    source = zipfile.ZipFile(io.BytesIO(archive))
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new))
    return file.getvalue()
