"""The machinery that turns a text file or a workbook into columns.

A file passes through these modules in turn:

    text, separator   a text file, cut into rows of cells
    workbook          the same for an .xlsx file
    layout            what each column holds, and where the data start
    header            the columns' names and units
    body              the rows of data, as an array for each column
    time, stamps      which column tells the time, and its seconds
    sensors           the other columns, as one table
    time_warnings     what to warn of, if the time column was a guess

They share `options`, `limits`, `rows`, `cells` and `column`. A function that takes `notes` adds
to that list whatever it drops or assumes, for the user to read.
"""
