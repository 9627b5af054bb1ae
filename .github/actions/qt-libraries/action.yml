name: Qt's libraries
description: Install the system libraries that AlignDesk asks for, a font and a virtual screen.
runs:
  using: composite
  steps:
    - shell: bash
      run: |
        sudo apt-get update -qq
        sudo apt-get install -y -qq fonts-dejavu-core xvfb
        read -ra install < <(python -c "import runpy
        print(*runpy.run_path('app/startup/system_libraries.py')['install_command']() or ['true'])")
        sudo "${install[@]}"
