"""From an assessment to HTML, PDF, workbook and covering text. Decides nothing."""
