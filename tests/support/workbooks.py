"""Workbooks written part by part, in the shapes that Excel and LibreOffice give them and GDAL's writer does not."""

import io
import zipfile
from xml.sax.saxutils import escape, quoteattr

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
STYLES = {"date": 1, "percent": 2, "month": 3, "angle": 4, "unit": 5}
_STYLES = f"""<styleSheet {_MAIN}><numFmts><numFmt numFmtId="164" formatCode="[h]\\°mm\\'ss\\&quot;"/>
<numFmt numFmtId="165" formatCode="[Red]0.00&quot; deg&quot;"/></numFmts>
<cellXfs>{"".join(f'<xf numFmtId="{number}"/>' for number in (0, 14, 10, 17, 164, 165))}</cellXfs></styleSheet>"""


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _cell(place, value):
    if isinstance(value, str):
        return f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    number, style = (value[0], STYLES[value[1]]) if isinstance(value, tuple) else (value, 0)
    return f'<c r="{place}" s="{style}"><f>SUM(1)</f><v>{number}</v></c>'


def xlsx_parts(sheets, *, hidden=(), merged=(), is_1904=False):
    """`sheets` maps names to rows. A cell is text, a number, None, or a number with one of STYLES."""
    parts, listed, links = {"xl/styles.xml": _STYLES}, "", ""
    for index, (name, rows) in enumerate(sheets.items()):
        body = "".join(
            f'<row r="{r}">{"".join(_cell(f"{chr(65 + c)}{r}", x) for c, x in enumerate(row) if x is not None)}</row>'
            for r, row in enumerate(rows, 1)
        )
        spans = "".join(f'<mergeCell ref="{span}"/>' for span in merged)
        parts[f"xl/worksheets/s{index}.xml"] = (
            f"<worksheet {_MAIN}><sheetData>{body}</sheetData><mergeCells>{spans}</mergeCells></worksheet>"
        )
        listed += f'<sheet name={quoteattr(name)} r:id="r{index}" state="{"hidden" if name in hidden else "visible"}"/>'
        links += f'<Relationship Id="r{index}" Target="worksheets/s{index}.xml"/>'
    return parts | {
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="r"><workbookPr date1904="{int(is_1904)}"/>'
        f"<sheets>{listed}</sheets></workbook>",
    }


def ods_parts(rows_xml):
    """One sheet, from the XML of its rows with the prefixes t (table), o (office) and x (text)."""
    return {
        "content.xml": '<o:document-content xmlns:o="o" xmlns:t="t" xmlns:x="x"><o:body><o:spreadsheet>'
        f'<t:table t:name="Sheet1">{rows_xml}</t:table></o:spreadsheet></o:body></o:document-content>'
    }
