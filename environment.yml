# For conda: conda env create -f environment.yml, conda activate ratestd, then ratestd learn
name: ratestd
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - alembic>=1.7
  - babel>=2.10
  - charset-normalizer>=3
  - ipykernel>=6.29
  - ipython>=8.18,<10
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyter_client>=8.6
  - jupyter_core>=5.7
  - jupyter_server>=2.13
  - markupsafe>=2.1
  - matplotlib>=3.8
  - mistune>=3
  - nbconvert>=7.16
  - nbformat>=5.10
  - nh3>=0.3.7
  - numpy>=1.26
  - openpyxl>=3.1
  - pandas>=2.2.1
  - pillow>=11.3
  - psutil>=5.9
  - python-calamine>=0.4
  - pyzmq>=25.1
  - rapidfuzz>=3
  - scipy>=1.12
  - sqlalchemy>=2
  - statsmodels>=0.14.4
  - tornado>=6.2
  - traitlets>=5.14
  - pip
  - pip:
      # conda-forge's builds of these two can be a release behind.
      - jupyterlab>=4.4
      - nbgrader>=0.9.6,<0.10
      - -e .
