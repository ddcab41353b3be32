"""One module per question. Each returns a certificate, which its caller has checked."""
