"""What homes submit, reduced to facility totals: PBJ quarters, census and turnover."""
