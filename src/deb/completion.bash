# Bash loads this at the first Tab after "meterwire".
source <(meterwire completion)
