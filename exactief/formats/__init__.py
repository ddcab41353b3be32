"""Files in and out: tables, certificates, MPS, VIPR and the HTML report."""
