# shellcheck shell=bash
# Set-up for examples/run, tests/run and .ci/run, which source this file.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

is_present() {
  local name=${1#*:}
  case $1 in
    command:*) command -v "$name" ;;
    module:*) pkg-config --exists "$name" ;;
    file:*) compgen -G "$name" ;;
  esac >/dev/null 2>&1
}

# need_packages GROUP...: installs what is missing of those groups of tests/packages.
need_packages() {
  local group package probe missing=() needed='' as_root=()

  while read -r group package probe; do
    if [[ -n $group && " $* " == *" $group "* ]] && ! is_present "$probe"; then
      missing+=("$package")
      needed+="  ${probe/:/ } (Debian's $package)"$'\n'
    fi
  done <"$root/tests/packages"
  ((${#missing[@]})) || return 0

  ((EUID == 0)) || as_root=(sudo)
  if ! is_present command:apt-get || ! is_present "command:${as_root[0]:-env}"; then
    printf 'Install these, then run this again:\n%s' "$needed" >&2
    return 1
  fi

  echo "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}" >&2
  "${as_root[@]}" apt-get -qq update >&2
  quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -qq install --no-install-recommends "${missing[@]}"
}

# Installs the npm packages of each test folder that has some.
need_node_modules() {
  local manifest folder

  for manifest in "$root"/tests/*/package.json; do
    folder=${manifest%/*}
    if [[ $manifest -nt $folder/node_modules/.package-lock.json ]]; then
      echo "Installing with npm, into $folder/node_modules" >&2
      (cd "$folder" && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error) >&2
    fi
  done
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    echo "$output" >&2
    return 1
  }
}

# configure FOLDER OPTION...: makes a build folder with these Meson options, unless it has them.
configure() {
  local folder=$1 again=()
  shift

  [[ -f $folder/build.ninja && $(cat "$folder/.options" 2>/dev/null) == "$*" ]] && return
  [[ -f $folder/build.ninja ]] && again=(--reconfigure)
  quietly meson setup "${again[@]}" "$folder" "$root" "$@" && echo "$*" >"$folder/.options"
}
