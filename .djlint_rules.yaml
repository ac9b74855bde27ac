# The formatter breaks a line only where white space cannot matter, so long lines need a rule.
- rule:
    name: L001
    message: Line is longer than 140 characters.
    flags: re.MULTILINE
    patterns:
      - "^.{141,}$"
