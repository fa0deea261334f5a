while read -r line; do echo '{"estimate": 1}'; done
