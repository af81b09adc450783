format: 1
about: For ftcbot. Glare hides the obelisk, so it saves the time of looking, and guesses.
plans:
  motif: [guess]
params: {guess: PGP}
