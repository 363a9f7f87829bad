"""What runs only on the site, where Python is Pyodide in a worker."""
