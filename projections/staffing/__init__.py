"""The staffing rating: hours and turnover to points, to a star."""
