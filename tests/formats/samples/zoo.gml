Creator "a drawing program"
graph [
  label "Fjord Net"
  node [ id 0 label "Oslo" Longitude 10.75 Latitude 59.91 ]
  node [ id 1 label "Troms&#248;" Longitude 18.96 Latitude 69.65 ]
  node [ id 2 label "Oslo" ]
  edge [ source 0 target 1 LinkSpeed "2.5" LinkSpeedUnits "G" LinkSpeedRaw 2500000000.0 ]
  edge [ source 0 target 1 LinkSpeed "622" LinkSpeedUnits "M" LinkSpeedRaw 622000000.0 ]
  edge [ source 1 target 2 ]
  edge [ source 2 target 2 ]
]
