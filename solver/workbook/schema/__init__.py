"""The sheets and columns of an input workbook, and the terms in which they are described."""
