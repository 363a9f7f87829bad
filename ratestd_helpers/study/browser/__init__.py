"""What runs only on the site, where Python is Pyodide and the files are in the browser."""
