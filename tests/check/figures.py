from camgauge.check.review import review


def figures(design):
    return {finding.figure: finding for finding in review(design).findings}
