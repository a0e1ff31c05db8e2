// The logo alone, to see that it can be drawn before the report is.
#let logo = json(bytes(sys.inputs.report))
#image(bytes(logo.bytes), format: logo.format, width: 4cm)
