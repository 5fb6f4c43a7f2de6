"""Reads .xlsx and .xlsm workbooks from their XML.

openpyxl shows a cell's formula or its value but not both, so a formula that was never calculated looks like a blank
or a zero. It also finds merged cells only by holding the whole workbook in memory.
"""
