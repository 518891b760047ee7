command_sources = files(
  'arguments.c', 'case.c', 'digits.c', 'forecast.c', 'help.c', 'job.c', 'labels.c', 'layout.c',
  'main.c', 'messages.c', 'output.c', 'progress.c', 'qnm.c', 'series.c', 'signals.c', 'spelling.c',
  'streams.c', 'terminal.c', 'values.c', 'worldline.c',
)
