"""The statements of the paper, their instances, the fuzzer and surveys."""
