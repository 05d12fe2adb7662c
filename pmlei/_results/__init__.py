"""The frozen objects that estimators return, with their intervals and printed forms."""
