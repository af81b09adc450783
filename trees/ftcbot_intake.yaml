format: 1
about: Run the intake, until halted, and keep an empty chamber before it.
root:
  parallel:
    - hold: {intake: in}
    - name: load
      plans:
        by_colour: load_chambers
        by_the_clock:
          sequence: [wait: 200 ms, rotate_chamber]
          repeat: forever
