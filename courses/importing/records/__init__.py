"""Tables of records as colleges keep them, turned into the tables of the workbook.

`reading` is the way in. It finds a sheet's `layout`, gives each column a role (`headers`,
`evidence`), chooses the table (`recognition`) and its columns (`mapping`), and hands the rows to
the module that knows that table.
"""
