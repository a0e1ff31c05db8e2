"""Words and numbers for people, in Spanish or English. The texts are in reports/translations/."""
