"""The Annex to Decision 2009/460/EC as pure functions on frozen values.

In the order of the law:

    indicators       Article 3(d), Appendix 1    FWSI, bases and observations
    derivation       2.1, 2.2                    NRVs and CSTs from figures
    averages         2.3, 3.3                    the weighted average and its years
    limits           3.1.1                       the lower of NRV and CST
    scope            3.1.2                       which states are assessed
    steps            3.2.2 to 3.2.4              steps 1, 2 and 3
    single_accident  3.2.3                       the accident that step 2 may exclude
    levels           1.2.3                       steps 1 and 2 of a category with two indicators
    inquiry          3.2.3                       what is still to be asked, and what it could change
    candidates       3.2.3                       the accidents that an open year could have had
    bounds           3.3.1                       the MWA over a range of one year's FWSI
    poisson          3.2.5                       step 4
    decision         3.1.5, Appendix 2           from the steps to the result
    evidence         1.1, 3.2.4                  figures, values, accidents and recorded results
    findings         3.2.1                       the procedure for one state and category
    assessment       3.1.2, 3.1.4                the procedure for a year

"Reading" marks a point that the law leaves open, and so a choice made by this program.
These are no part of the law, and change no result:

    provenance       where each figure came from
    plausibility     the figures that look wrong
    dependence       what a finding can depend on
    alternatives     trying each of those
    outlook          what would tip the next assessment
"""
