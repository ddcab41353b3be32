(* The instances with three agents of Lemmas 3.3 and 3.5 and of Example 6.6. *)
From Coq Require Import List PeanoNat ZArith QArith Bool Lia Lqa.
From Companion Require Import Terms Sums Lotteries Matchings.
Import ListNotations.
Open Scope Q_scope.

(** * Deciding statements about given numbers *)

(* [each_of H] makes one goal for each member of the explicit list that H says something is in. *)
Ltac each_of H := vm_compute in H;
  repeat (destruct H as [H | H]; [first [injection H; clear H; intros | idtac]; subst |]);
  try contradiction.
Ltac listed H := each_of H; try easy.
Ltac evaluate := vm_compute; (reflexivity || discriminate).
Ltac three i := destruct i as [| [| [| i]]]; [| | | exfalso; cbn in *; lia].

Definition six : list (list nat) :=
  [[0; 1; 2]; [0; 2; 1]; [1; 0; 2]; [1; 2; 0]; [2; 0; 1]; [2; 1; 0]]%nat.

Lemma six_permutations b : permutation 3 b -> In (map b (upto 3)) six.
Proof.
  intros [Range Inj]. simpl.
  generalize (Range 0 ltac:(lia))%nat (Range 1 ltac:(lia))%nat (Range 2 ltac:(lia))%nat
    (Inj 0 1 ltac:(lia) ltac:(lia))%nat (Inj 0 2 ltac:(lia) ltac:(lia))%nat
    (Inj 1 2 ltac:(lia) ltac:(lia))%nat. clear.
  destruct (b 0%nat) as [| [| [|]]], (b 1%nat) as [| [| [|]]], (b 2%nat) as [| [| [|]]];
    try lia; auto 8.
Qed.

Lemma six_matchings I A : agents I = 3%nat -> matching I A <-> In A (map singles six).
Proof.
  intros N. unfold matching. rewrite N. split.
  - intros (b & ?%six_permutations & ->). now apply in_map.
  - intros (l & <- & H)%in_map_iff. exists (fun i => nth i l O).
    listed H; (split; [split; [intros i ? | intros i k ? ?; three k]; three i; simpl; lia | easy]).
Qed.

Definition passes (I : instance) (L : outcomes) (p : payments) : bool :=
  Qeq_bool (sum L fst) 1 && forallb (fun o =>
    Qle_bool 0 (fst o) && existsb (same_bundles (snd o)) (map singles six) &&
    forallb (fun i => forallb (fun k => Qle_bool 0 (row I 0 L p i (share (snd o) i) k)) (upto 3))
      (upto 3)) L.

Lemma passes_sound I L p : agents I = 3%nat -> passes I L p = true ->
  lottery_over (matching I) L /\ iEF_C I 0 L p.
Proof.
  intros N [One%Qeq_bool_iff H]%andb_prop. rewrite forallb_forall in H.
  assert (HL : lottery_over (matching I) L).
  { split; [| easy]. intros x A
      [[?%Qle_bool_iff (B & ? & E)%existsb_exists]%andb_prop _]%H%andb_prop.
    split; [easy |]. apply six_matchings; [easy |]. simpl in E.
    now destruct (same_bundles_spec A B) as [-> |]. }
  split; [easy |]. apply rows_give_iEF; [apply (lottery_weighted HL) |]. rewrite N.
  intros A i k (x & [_ Rows]%H%andb_prop & _)%in_support Hi%below Hk%below.
  rewrite forallb_forall in Rows. apply Rows in Hi. rewrite forallb_forall in Hi.
  now apply Qle_bool_iff, Hi.
Qed.

Ltac is_normalised :=
  split; [reflexivity | split; [reflexivity | split]];
  [intros i j ? ?; three i; three j | intros i ?; three i]; evaluate.
Ltac has_sign := let A := fresh in let i := fresh in let Drawn := fresh in
  intros A i Drawn ?; three i; listed Drawn; evaluate.
Ltac is_pair :=
  match goal with |- _ /\ iEF_C ?I _ ?L ?p /\ _ =>
    destruct (passes_sound I L p eq_refl) as [? ?]; [evaluate |] end;
  do 2 (split; [assumption |]).
Ltac is_subsidy_pair := unfold subsidy_pair; is_pair; has_sign.
Ltac is_rent_pair := unfold rent_pair; is_pair; split; [has_sign | evaluate].

Definition by_agent (amounts : list Q) (i : nat) : Q := nth i amounts 0.
Definition by_item (amounts : list Q) (S : bundle) : Q := nth (hd O S) amounts 0.

Notation abc := (singles [0; 1; 2]%nat).
Notation acb := (singles [0; 2; 1]%nat).
Notation bac := (singles [1; 0; 2]%nat).
Notation bca := (singles [1; 2; 0]%nat).
Notation cab := (singles [2; 0; 1]%nat).
Notation cba := (singles [2; 1; 0]%nat).
Notation coin := [(1 # 2, abc); (1 # 2, acb)].
Notation left_1 := (table [[1 # 3; 2 # 3; 0]; [0; 1 # 2; 1 # 2]; [0; 1 # 2; 1 # 2]]).
Notation right_1 := (table [[1 # 3; 2 # 3; 0]; [0; 2 # 3; 1 # 3]; [1 # 4; 1 # 2; 1 # 4]]).
Notation right_2 := (table [[1 # 4; 3 # 4; 0]; [0; 1 # 2; 1 # 2]; [0; 1 # 2; 1 # 2]]).

(** * Lemmas 3.3 and 3.5 *)

Lemma left_normal : matching_instance left_1 3.
Proof. is_normalised. Qed.

Lemma coin_is_iEF : lottery left_1 coin /\ iEF left_1 coin.
Proof.
  destruct (passes_sound left_1 coin unpaid eq_refl); [evaluate |].
  split; [now apply matching_lottery | now apply iEF_is_C].
Qed.

Lemma sure_lottery I A : allocation I A -> envy_free I A ->
  lottery I [(1, A)] /\ ex_post_envy_free I [(1, A)].
Proof. split; [split; [now intros p B [[= <- <-] | []] | easy] | now intros B [<- | []]]. Qed.

Lemma no_envy_free : ~ exists A, allocation left_1 A /\ envy_free left_1 A.
Proof.
  intros (A & HA & Free). destruct (sure_lottery _ A HA Free) as [HL Fair%ex_post_is_iEF]; [| easy].
  pose proof (drawn_matching left_1 eq_refl (proj2 (proj2 left_normal)) HL Fair A
    (or_introl eq_refl)) as M.
  apply six_matchings in M; [| easy].
  generalize (Free 0 1 ltac:(cbn; lia) ltac:(cbn; lia))%nat (Free 0 2 ltac:(cbn; lia) ltac:(cbn;
    lia))%nat
    (Free 1 0 ltac:(cbn; lia) ltac:(cbn; lia))%nat (Free 2 0 ltac:(cbn; lia) ltac:(cbn; lia))%nat.
  clear - M. listed M.
Qed.

Lemma proportional_only : matching_instance right_1 3 /\
  (allocation right_1 acb /\ proportional right_1 acb) /\ ~ exists L, lottery right_1 L /\
    iEF right_1 L.
Proof.
  assert (Normal : matching_instance right_1 3) by is_normalised. split; [easy |]. split.
  - split; [apply matching_allocation, six_matchings; simpl; auto | intros i ?; three i; evaluate].
  - intros (L & HL & Fair). destruct Normal as (_ & _ & Normal).
    assert (Only : forall A, In A (support L) -> A = acb).
    { intros A Drawn. pose proof (drawn_matching right_1 eq_refl Normal HL Fair A Drawn) as M.
      apply six_matchings in M; [| easy]. pose proof (iEF_is_proportional _ L A HL Fair Drawn) as P.
      generalize (P 0 ltac:(cbn; lia))%nat (P 1 ltac:(cbn; lia))%nat (P 2 ltac:(cbn; lia))%nat.
      clear - M. listed M. }
    destruct (some_outcome HL) as [A Drawn]. rewrite (Only A Drawn) in Drawn.
    apply (never_better right_1 eq_refl Normal HL Fair acb 0 2 Drawn); try (cbn; lia); [| easy].
    now intros B ->%Only.
Qed.

(** * Example 6.6 *)

Ltac figures := cbv -[Qplus Qmult Qminus Qopp Qle Qlt Qeq] in *.
Ltac conditions H :=
  pose proof (H 0 1 ltac:(cbn; lia) ltac:(cbn; lia))%nat;
    pose proof (H 0 2 ltac:(cbn; lia) ltac:(cbn; lia))%nat;
  pose proof (H 1 0 ltac:(cbn; lia) ltac:(cbn; lia))%nat;
    pose proof (H 1 2 ltac:(cbn; lia) ltac:(cbn; lia))%nat;
  pose proof (H 2 0 ltac:(cbn; lia) ltac:(cbn; lia))%nat;
    pose proof (H 2 1 ltac:(cbn; lia) ltac:(cbn; lia))%nat;
  clear H.
Ltac is_envy_free := intros i k ? ?; three i; three k; evaluate.

Lemma subsidy_example :
  (forall A p, matching left_1 A -> envy_free_with left_1 A p ->
     (A = abc \/ A = acb) /\ p 1%nat + (1 # 3) <= p 0%nat) /\
  (forall A, A = abc \/ A = acb -> envy_free_with left_1 A (fun i => nth i [1 # 3; 0; 0] 0)) /\
  lottery left_1 coin /\ iEF left_1 coin.
Proof.
  split; [| split; [| apply coin_is_iEF]].
  - intros A p M%six_matchings Free; [| easy]. conditions Free.
    listed M; figures; first [exfalso; lra | split; [auto | lra]].
  - intros A [-> | ->]; is_envy_free.
Qed.

Lemma rent_example :
  (forall A p, matching right_2 A -> envy_free_with right_2 A p ->
     (forall i, (i < 3)%nat -> p i <= 0) -> sum (upto 3) p == -1 ->
     utility right_2 A 1 + p 1%nat == 0 /\ utility right_2 A 2 + p 2%nat == 0) /\
  (forall A, A = abc \/ A = acb ->
    envy_free_with right_2 A (fun i => nth i [0; -1 # 2; -1 # 2] 0)) /\
  let shares i := nth i [-1 # 6; -5 # 12; -5 # 12] 0 in
  forall p, p = per_agent shares \/ p = per_bundle (fun S => shares (hd O S)) ->
    rent_pair right_2 1 0 coin p /\ forall i, (i < 3)%nat -> net_utility right_2 coin p i == 1 # 12.
Proof.
  split; [| split].
  - intros A p M%six_matchings Free Signs Rent; [| easy]. conditions Free.
    generalize (Signs 0 ltac:(lia))%nat (Signs 1 ltac:(lia))%nat (Signs 2 ltac:(lia))%nat.
    clear Signs.
    listed M; figures; lra.
  - intros A [-> | ->]; is_envy_free.
  - intros shares p [-> | ->]; (split; [is_rent_pair | intros i ?; three i; evaluate]).
Qed.

Lemma also_envy_freeable A : A = bac \/ A = bca ->
  exists p, matching right_2 A /\ envy_free_with right_2 A p.
Proof.
  intros Which. exists (fun i => by_item [0; -1 # 2; -1 # 2] (share A i)).
  destruct Which as [-> | ->]; (split; [apply six_matchings; simpl; auto | is_envy_free]).
Qed.
