"""Labs that compute in the browser, so that one copy serves JupyterLab and the site."""
