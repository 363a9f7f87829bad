"""A class through a term: its course folder, and its work from the download to the upload."""
