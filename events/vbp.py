"""Events of the Nursing Home Value-Based Purchasing demonstration."""
