"""Papers and their keys as PDFs. Typst lays them out from data, and never from markup."""
