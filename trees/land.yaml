format: 1
about: Run the lift out until the robot stands on the floor and its hook is over the bracket.
params: {hook_is_clear: 6 in}
root:
  fallback:
    - set: {lift: landed}
      timeout: 6 s
    - name: unhook
      plans:
        far_enough: {say: The hook is clear, when: $lift.position > $hook_is_clear}
        again:  # nothing scores while it hangs, and a loose plug may make contact
          sequence:
            - wait: 1 s
            - set_anyway: {lift: landed}
              timeout: 6 s
      retry: 10
