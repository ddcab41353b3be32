"""The best iEF lottery without payments, by LP (1) of the paper."""
