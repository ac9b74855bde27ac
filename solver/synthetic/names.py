"""Course and discipline names. Each subject is taught in two parts, I and II."""

COMMON = (
    "Leitura e Produção de Textos",
    "Metodologia Científica",
    "Sociologia",
    "Estatística",
    "Ética e Cidadania",
    "Empreendedorismo",
)
"""The disciplines that every course has. They are equivalent across courses."""

COURSES = {
    "ADM": (
        "Administração",
        "Teoria da Administração; Matemática Aplicada; Economia; Contabilidade Gerencial; "
        "Comportamento Organizacional; Marketing; Gestão de Pessoas; Matemática Financeira; "
        "Gestão de Custos; Produção e Operações; Logística; Finanças Corporativas; "
        "Pesquisa Operacional; Estratégia Empresarial; Gestão de Projetos; Comércio Exterior; "
        "Consultoria Empresarial",
    ),
    "DIR": (
        "Direito",
        "Teoria do Direito; Ciência Política; Direito Civil; Direito Constitucional; "
        "Direito Penal; Direitos Humanos; Processo Civil; Direito Empresarial; Processo Penal; "
        "Direito do Trabalho; Direito Administrativo; Direito de Família; Direito Tributário; "
        "Direito Ambiental; Direito Previdenciário; Direito Internacional; Prática Jurídica",
    ),
    "CCO": (
        "Ciência da Computação",
        "Algoritmos; Cálculo; Matemática Discreta; Circuitos Digitais; Estruturas de Dados; "
        "Álgebra Linear; Arquitetura de Computadores; Banco de Dados; Sistemas Operacionais; "
        "Engenharia de Software; Redes de Computadores; Teoria da Computação; Compiladores; "
        "Inteligência Artificial; Computação Gráfica; Sistemas Distribuídos; Projeto Integrador",
    ),
    "PSI": (
        "Psicologia",
        "História da Psicologia; Neuroanatomia; Processos Psicológicos; Desenvolvimento Humano; "
        "Psicologia Social; Teorias da Personalidade; Análise do Comportamento; Psicanálise; "
        "Psicopatologia; Avaliação Psicológica; Psicologia Escolar; Psicologia do Trabalho; "
        "Psicologia da Saúde; Terapia Familiar; Psicofarmacologia; Psicologia Jurídica; "
        "Clínica Supervisionada",
    ),
    "EDF": (
        "Educação Física",
        "Anatomia; Atletismo; Recreação e Lazer; Fisiologia Humana; Ginástica; Natação; "
        "Cinesiologia; Esportes Coletivos; Aprendizagem Motora; Fisiologia do Exercício; Dança; "
        "Lutas; Treinamento Esportivo; Nutrição Esportiva; Esporte Adaptado; Musculação; "
        "Gestão Esportiva",
    ),
    "JOR": (
        "Jornalismo",
        "Teorias da Comunicação; História da Imprensa; Redação Jornalística; Fotojornalismo; "
        "Técnicas de Reportagem; Planejamento Gráfico; Radiojornalismo; Telejornalismo; "
        "Jornalismo Digital; Semiótica; Assessoria de Imprensa; Jornalismo de Dados; "
        "Documentário; Jornalismo Econômico; Crítica de Mídia; Jornalismo Cultural; "
        "Projeto Experimental",
    ),
}

NURSING, NURSING_NAME = "ENF", "Enfermagem"
"""The demo's one course that is written out and not generated: see `nursing`."""
