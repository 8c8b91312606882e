(* A small model for the tests (* of FeynArts' files *): leptons of three generations with a
   photon, a charged vector, and a scalar that changes the generation only if $Mixing is set. *)

$Mixing = $Mixing === True;
If[ !$Mixing, Yukawa = IndexDelta ]

IndexRange[ Index[Generation] ] = Range[3]

M$ClassesDescription = {
  F[1] == { SelfConjugate -> False, Indices -> {Index[Generation]}, Mass -> 0,
    PropagatorLabel -> ComposedChar["\\nu", Index[Generation]], PropagatorType -> Straight },
  F[2] == { SelfConjugate -> False, Indices -> {Index[Generation]}, Mass -> ML,
    QuantumNumbers -> -Charge, PropagatorLabel -> "l", PropagatorType -> Straight },
  V[1] == { SelfConjugate -> True, Mass -> 0, PropagatorLabel -> "\\gamma", PropagatorType -> Sine },
  V[3] == { Mass -> MW, QuantumNumbers -> {-1 Charge}, PropagatorLabel -> "W", PropagatorType -> Sine },
  S[1] == { SelfConjugate -> True, Mass -> MH, PropagatorLabel -> "H", PropagatorType -> ScalarDash },
  Mix[S, V][1] == { SelfConjugate -> True, MixingPartners -> {S[1], V[1]} }
}

TheLabel[ F[2, {1}] ] = "e"; TheLabel[ F[2, {2}] ] = "\\mu"; TheLabel[ F[2, {3}] ] = "\\tau"

charge[1] = 0; charge[2] = -1
photon[ t_ ] := -I EL charge[t] IndexDelta[j1, j2] { {1, dZe}, {1, dZe} }

M$CouplingMatrices = {
  C[ -F[1, {j1}], F[1, {j2}], V[1] ] == photon[1],
  C[ -F[2, {j1}], F[2, {j2}], V[1] ] == photon[2],
  CC[ -F[2, {j1}], F[1, {j2}], V[3] ] == I g/Sqrt[2] IndexDelta[j1, j2] { {1}, {0} },
  C[ -F[2, {j1}], F[2, {j2}], S[1] ] == y Yukawa[j1, j2] { {1}, {1} },
  C[ V[1], -V[3], V[3] ] == -I EL { {1} },
  C[ V[1], V[1], -V[3], V[3] ] == I EL^2 { {-2}, {1}, {1} },
  C[ S[1], S[1], S[1] ] == { {lambda v, dlambda} },
  C[ S[1], S[1], S[1], S[1] ] == { {lambda, dlambda} },
  C[ S[1], S[1], S[1], S[1], S[1] ] == { {kappa} },
  C[ S[1] ] == { {0, dT} },
  C[ S[1], S[1] ] == { {0, dZH, dZH2}, {0, dMH, 0} },
  C[ V[1], V[1] ] == { {0, dZA} },
  C[ -F[2, {j1}], F[2, {j2}] ] == { {0, AddHC[IndexDelta[j1, j2] dZf[j1]]} }
}

NoTau = ExcludeParticles -> F[_, {3}]
NoElectronYukawa = ExcludeFieldPoints -> FieldPoint[_][-F[2, {1}], F[2, {1}], S]

RenConst[ dZH ] := Block[ {se = SelfEnergy[S[1] -> S[1], MH]}, se //. rules ]
