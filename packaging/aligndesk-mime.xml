<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-aligndesk-project">
    <comment>AlignDesk project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="aligndesk"/>
    <glob pattern="*.aligndesk"/>
  </mime-type>
  <mime-type type="text/x-fasta">
    <comment>FASTA sequences</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.fasta"/>
    <glob pattern="*.fa"/>
    <glob pattern="*.fas"/>
    <glob pattern="*.faa"/>
    <glob pattern="*.fna"/>
    <glob pattern="*.afa"/>
    <glob pattern="*.a2m"/>
    <glob pattern="*.a3m"/>
  </mime-type>
  <mime-type type="text/x-clustalw-alignment">
    <comment>Clustal alignment</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.aln"/>
    <glob pattern="*.clw"/>
  </mime-type>
  <mime-type type="text/x-msf-alignment">
    <comment>MSF alignment</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.msf"/>
  </mime-type>
  <mime-type type="text/x-phylip">
    <comment>PHYLIP alignment</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.phy"/>
    <glob pattern="*.phylip"/>
  </mime-type>
  <mime-type type="text/x-nexus">
    <comment>NEXUS data</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.nex"/>
    <glob pattern="*.nexus"/>
    <glob pattern="*.nxs"/>
  </mime-type>
  <mime-type type="text/x-stockholm">
    <comment>Stockholm alignment</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.sto"/>
    <glob pattern="*.stk"/>
  </mime-type>
  <mime-type type="text/x-mega">
    <comment>MEGA alignment</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.meg"/>
  </mime-type>
  <mime-type type="text/x-newick">
    <comment>Newick tree</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.nwk"/>
    <glob pattern="*.newick"/>
  </mime-type>
</mime-info>
