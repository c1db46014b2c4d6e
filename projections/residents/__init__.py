"""Records to stays and episodes, and risk adjustment: shared by all that count residents.

A stay runs from an entry to a discharge or death, in one home. Chapter 4 of the MDS quality
measures manual defines it, and says how to mend records that are missing or repeated. streams.py
takes that to the letter, as the MDS measures must. The claims measures and the demonstration are
given no rule for mending, and stays.py lists where it departs from the chapter for them. Where
each stay has one entry and one discharge, and no two share a day, both give the same stays.

Each specification has an episode of its own:

- MDS measures (streams.py): it goes on only over a discharge with return anticipated, and a return
  at most 30 days later. A stay of no night counts as a day.
- Claims measures (episodes.py): it goes on over any discharge, and a return at most 29 days later.
  Only nights count, and those in hospital are nights away.
- The demonstration (episodes.py): as for claims, but days in hospital do not end it, and a stay
  in another home does.

The staffing census has neither stays nor episodes: see staffing/census.py.
"""
