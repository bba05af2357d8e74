"""What each library sent, what was mended and what was merged: report.html and the lists of defects."""
