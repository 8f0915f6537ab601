from tests.quick_pdfs import quick_pdfs as quick_pdfs
