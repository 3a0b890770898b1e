import io

import openpyxl


def edges_of(graph):
    """Each edge as (source label, target label, weight)."""
    rows = zip(graph.sources, graph.targets, graph.weights.tolist(), strict=True)
    return [(graph.labels[tail], graph.labels[head], weight) for tail, head, weight in rows]


def workbook(**sheets):
    """The bytes of an .xlsx file, from the rows of each sheet. No text is a formula."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    book.save(file := io.BytesIO())
    return file.getvalue()
